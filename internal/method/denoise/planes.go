package denoise

// band is the number of rows in a piece of work that goes pixel by pixel.
const band = 16

func bands(rows int) int { return (rows + band - 1) / band }

// row returns row y of plane c of the caller's image.
func (d *Denoiser) row(c, y int) []float32 { return d.image[(c*d.height+y)*d.width:][:d.width] }

// loadBand copies rows of the image into the planes, extending a tiny image by
// reflection, and clears their noise.
func (d *Denoiser) loadBand(_, index int) {
	for c, plane := range d.planes[:len(d.image)/(d.width*d.height)] {
		for y := index * band; y < min((index+1)*band, d.y.size); y++ {
			at := y * d.stride
			copy(plane[at:], d.row(c, mirror(y, d.height)))
			for x := d.width; x < d.x.size; x++ {
				plane[at+x] = plane[at+mirror(x, d.width)]
			}
			clear(d.noise[c][at:][:d.stride])
		}
	}
}

// storeBand subtracts from each pixel the mean of the estimates of its noise.
func (d *Denoiser) storeBand(_, index int) {
	for y := index * band; y < min((index+1)*band, d.height); y++ {
		covers := d.covers[y*d.stride:][:d.width]
		for c, noise := range d.noise {
			row, sums := d.row(c, y), noise[y*d.stride:][:d.width]
			for x, n := range covers {
				row[x] -= sums[x] / n
			}
		}
	}
}
