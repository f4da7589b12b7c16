package raster

import "github.com/parnes-cs/parnes/internal/format/npy"

// DepthOf names the depth in which an image holds samples of type t.
func DepthOf(t npy.DType) string {
	switch t {
	case npy.Bool:
		t = npy.Uint8
	case npy.Float16:
		t = npy.Float32
	case npy.Int64, npy.Uint64:
		t = npy.Float64
	}
	return string(t)
}

// UnpackBits fills dst with unsigned integers of up to 32 bits, which src holds
// without gaps, highest bit first.
func UnpackBits(dst []float64, src []byte, bits int) {
	var pending uint64
	have := 0
	for i := range dst {
		for ; have < bits; have += 8 {
			pending, src = pending<<8|uint64(src[0]), src[1:]
		}
		have -= bits
		dst[i] = float64(pending >> have & (1<<bits - 1))
	}
}

// SetWhite says that the unsigned samples run from 0 to white. Fewer than 256
// levels are spread over 0 to 255, as PNG decoders do; more are counts, which stay.
func (p *Pixels) SetWhite(white float64) {
	if p.Opaque = max(white, 255); white >= 255 {
		return
	}
	for _, plane := range [][]float64{p.Colour, p.Alpha} {
		for i, v := range plane {
			plane[i] = Round(v*255/white, 255)
		}
	}
}

// A Palette holds the red, green and blue of each index.
type Palette [][3]float64

// Channels returns 1 if every entry is grey, and otherwise 3.
func (p Palette) Channels() int {
	for _, e := range p {
		if e[0] != e[1] || e[1] != e[2] {
			return 3
		}
	}
	return 1
}

// Apply replaces the n indices at the start of planes with their colours.
func (p Palette) Apply(planes []float64, n int) error {
	for i, index := range planes[:n] {
		if int(index) >= len(p) {
			return Damaged("a pixel is outside the palette")
		}
		for c := 0; c*n < len(planes); c++ {
			planes[c*n+i] = p[int(index)][c]
		}
	}
	return nil
}

// Deinterleave copies pixels of the given number of samples into planes, from
// index at. Samples beyond the planes are dropped.
func Deinterleave(planes [][]float64, at int, pixels []float64, samples int) {
	for c, plane := range planes {
		row := plane[at:][:len(pixels)/samples]
		for x := range row {
			row[x] = pixels[x*samples+c]
		}
	}
}
