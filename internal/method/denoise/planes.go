package denoise

import "github.com/parnes-cs/parnes/internal/kernel/vec"

// band is the number of rows in a piece of work that goes pixel by pixel.
const band = 16

func bands(rows int) int { return (rows + band - 1) / band }

// row returns row y of plane c of the caller's image.
func (d *Denoiser) row(c, y int) []float32 { return d.image[(c*d.height+y)*d.width:][:d.width] }

// loadBand copies rows of the image into the planes, extending a tiny image by
// reflection, and clears their noise.
func (d *Denoiser) loadBand(_, index int) {
	for c := range len(d.image) / (d.width * d.height) {
		for y := index * band; y < min((index+1)*band, d.rows); y++ {
			at := c*d.area + y*d.stride
			copy(d.planes[at:], d.row(c, mirror(y, d.height)))
			for x := d.width; x < d.columns; x++ {
				d.planes[at+x] = d.planes[at+mirror(x, d.width)]
			}
			clear(d.noise[at:][:d.stride])
		}
	}
}

// bare is the cover of a pixel that belongs to no group. It has no estimate, and so loses nothing.
const bare = 1e-9

// coverBand spreads the counts of the patches' first samples, which noise holds, over the patches.
func (d *Denoiser) coverBand(worker, task int) {
	layer, index := task%d.layers, task/d.layers
	padded := d.sums[worker] // starts with zeros
	for y := index * band; y < min((index+1)*band, d.height); y++ {
		counts, covers := padded[lanes:][:d.width], d.covers[layer*d.area+y*d.stride:][:d.width]
		clear(counts)
		for start := max(layer-d.depth+1, 0); start <= layer; start++ {
			for i := range min(d.shape.Side, y+1) {
				vec.AddScaled(counts, counts, d.shape.weight(i), d.noise[start*d.area+(y-i)*d.stride:])
			}
		}
		vec.Clamp(covers, covers, bare, bare)
		for j := range d.shape.Side {
			vec.AddScaled(covers, covers, d.shape.weight(j), padded[lanes-j:])
		}
	}
}

// storeBand subtracts from each pixel the mean of the estimates of its noise.
func (d *Denoiser) storeBand(_, index int) {
	for c := range len(d.planes) / d.area {
		for y := index * band; y < min((index+1)*band, d.height); y++ {
			settle(d.row(c, y), d.noise[c*d.area+y*d.stride:], d.covers[c%d.layers*d.area+y*d.stride:])
		}
	}
}

// settle subtracts noise/covers from x.
func settle(x, noise, covers []float32) {
	noise, covers = noise[:len(x)], covers[:len(x)]
	for i := settleHead(x, noise, covers); i < len(x); i++ {
		x[i] -= noise[i] / covers[i]
	}
}
