package denoise

// band is the number of rows in a piece of work that goes pixel by pixel.
const band = 16

func bands(rows int) int { return (rows + band - 1) / band }

// The orthonormal transform from RGB to luma and two chromas is made of these.
const (
	third = 0.5773502691896258 // 1/√3
	half  = 0.7071067811865476 // 1/√2
	sixth = 0.4082482904638631 // 1/√6
)

// row returns row y of channel c of the caller's image.
func (d *Denoiser) row(c, y int) []float32 { return d.image[(c*d.height+y)*d.width:][:d.width] }

// loadBand copies rows of the image into the planes, extending a tiny image by
// reflection, and clears their noise.
func (d *Denoiser) loadBand(_, index int) {
	for y := index * band; y < min((index+1)*band, d.y.size); y++ {
		at, from := y*d.stride, mirror(y, d.height)
		if len(d.planes) == 1 {
			copy(d.planes[0][at:], d.row(0, from))
		} else {
			luma, u, v := d.planes[0][at:][:d.width], d.planes[1][at:][:d.width], d.planes[2][at:][:d.width]
			green, blue := d.row(1, from), d.row(2, from)
			for x, r := range d.row(0, from) {
				g, b := green[x], blue[x]
				luma[x], u[x], v[x] = third*(r+g+b), half*(r-b), sixth*(r+b-2*g)
			}
		}
		for c, plane := range d.planes {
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
		at := y * d.stride
		covers, luma := d.covers[at:][:d.width], d.noise[0][at:][:d.width]
		if len(d.planes) == 1 {
			grey := d.row(0, y)
			for x, n := range covers {
				grey[x] -= luma[x] / n
			}
			continue
		}
		us, vs := d.noise[1][at:][:d.width], d.noise[2][at:][:d.width]
		red, green, blue := d.row(0, y), d.row(1, y), d.row(2, y)
		for x, n := range covers {
			share := 1 / n
			l, u, v := third*share*luma[x], half*share*us[x], sixth*share*vs[x]
			red[x] -= l + u + v
			green[x] -= l - 2*v
			blue[x] -= l - u + v
		}
	}
}
