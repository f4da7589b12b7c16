package imgio

// transposes reports whether an EXIF orientation swaps width and height.
func transposes(orientation int) bool { return orientation >= 5 && orientation <= 8 }

// orient turns the image upright. Other values than 2 to 8 leave it as it is.
func (img *Image) orient(orientation int) {
	if orientation < 2 || orientation > 8 {
		return
	}
	// The upright pixel x, y is stored at first + x·across + y·down.
	first, across, down := 0, 1, img.Width
	if transposes(orientation) {
		across, down = down, across
		img.Width, img.Height = img.Height, img.Width
	}
	if o := orientation; o == 2 || o == 3 || o == 6 || o == 7 {
		first, across = first+(img.Width-1)*across, -across
	}
	if o := orientation; o == 3 || o == 4 || o == 7 || o == 8 {
		first, down = first+(img.Height-1)*down, -down
	}
	const band = 64 // columns at a time, so that a transposed read stays in cache
	stored := make([]float64, img.Width*img.Height)
	for c := range img.Channels {
		plane := img.Plane(c)
		copy(stored, plane)
		for left := 0; left < img.Width; left += band {
			right := min(left+band, img.Width)
			for y := range img.Height {
				for x := left; x < right; x++ {
					plane[y*img.Width+x] = stored[first+x*across+y*down]
				}
			}
		}
	}
}
