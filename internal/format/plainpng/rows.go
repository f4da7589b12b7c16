package plainpng

import (
	"slices"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

// The filters of the PNG specification.
const (
	none = iota
	sub
	up
	average
	paeth
)

// rows holds the latest two rows. Each starts with one pixel of zeros, the left neighbour of the first.
type rows struct {
	header
	row, last []byte
	step      int // bytes in a pixel
}

func newRows(h header) *rows {
	step := h.channels * h.sampleBytes
	return &rows{h, make([]byte, (h.width+1)*step), make([]byte, (h.width+1)*step), step}
}

// unfilterAll restores the next rows in place, and reports whether their filters exist.
func (r *rows) unfilterAll(band []byte) bool {
	for row := range slices.Chunk(band, r.rowBytes()) {
		if !r.unfilter(row[0], row[1:]) {
			return false
		}
		copy(row[1:], r.row[r.step:])
	}
	return true
}

func (r *rows) unfilter(filter byte, data []byte) bool {
	r.row, r.last = r.last, r.row
	n := len(data)
	dst, left, above, corner := r.row[r.step:][:n], r.row[:n], r.last[r.step:][:n], r.last[:n]
	switch filter {
	case none:
		copy(dst, data)
	case sub:
		for i, v := range data {
			dst[i] = v + left[i]
		}
	case up:
		for i, v := range data {
			dst[i] = v + above[i]
		}
	case average:
		for i, v := range data {
			dst[i] = v + byte((int(left[i])+int(above[i]))>>1)
		}
	case paeth:
		for i, v := range data {
			dst[i] = v + Paeth(left[i], above[i], corner[i])
		}
	default:
		return false
	}
	return true
}

// Paeth returns the one of a byte's neighbours that is nearest to left + above − corner. It has no branches, which
// noise would mispredict.
func Paeth(left, above, corner byte) byte {
	a, b, c := int32(left), int32(above), int32(corner)
	da, db, dc := max(b-c, c-b), max(a-c, c-a), max(a+b-2*c, 2*c-a-b)
	// The distance orders the keys, then the rank that settles a tie.
	return byte(min(da<<10|a, db<<10|1<<8|b, dc<<10|2<<8|c))
}

// store puts restored rows into the planes, from row y on.
func (h header) store(planes []float64, band []byte, y int) {
	for row := range slices.Chunk(band, h.rowBytes()) {
		for c := range h.channels {
			dst := planes[(c*h.height+y)*h.width:][:h.width]
			raster.Widen(dst, row[1+c*h.sampleBytes:], h.channels*h.sampleBytes, h.sampleBytes)
		}
		y++
	}
}
