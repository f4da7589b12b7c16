package denoise

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// A stack holds one channel of a group, patch by patch. Rows are padded to the
// width of a register, and the padding is never part of a result.
type stack [members][side][lanes]float32

// A table is a stack turned round: a row for each pixel, a column for each patch.
type table [side * side * members]float32

// offsets locate the top left pixels of a group's patches in a plane. The
// kernels touch 8 pixels of each row and do not check bounds.
type offsets = [members]int

// gather copies a group out of plane, less the mean of all its pixels, and
// returns the sum of squares of what it wrote.
func gather(dst *stack, plane []float32, stride int, at *offsets) float32 {
	if !simd.Assembly {
		return gatherGo(dst, plane, stride, at)
	}
	return gatherAVX2(&dst[0][0][0], &plane[0], stride, at)
}

func gatherGo(dst *stack, plane []float32, stride int, at *offsets) float32 {
	var sum, squares float32
	for k, offset := range at {
		for i := range side {
			r := (*[lanes]float32)(plane[offset+i*stride:])
			dst[k][i] = *r
			sum += r[0] + r[1] + r[2] + r[3] + r[4] + r[5]
		}
	}
	mean := sum / (members * side * side)
	for k := range members {
		for i := range side {
			r := &dst[k][i]
			for j := range side {
				r[j] -= mean
			}
			squares += r[0]*r[0] + r[1]*r[1] + r[2]*r[2] + r[3]*r[3] + r[4]*r[4] + r[5]*r[5]
		}
	}
	return squares
}

func transpose(dst *table, src *stack) {
	if !simd.Assembly {
		transposeGo(dst, src)
		return
	}
	transposeAVX2(&dst[0], &src[0][0][0])
}

func transposeGo(dst *table, src *stack) {
	for k := range members {
		for i := range side {
			for j := range side {
				dst[(i*side+j)*members+k] = src[k][i][j]
			}
		}
	}
}

// scatter adds to each patch k of plane the sum over l of mix[k, l]·src[l].
func scatter(plane []float32, stride int, at *offsets, mix *matrix, src *stack) {
	if !simd.Assembly {
		scatterGo(plane, stride, at, mix, src)
		return
	}
	scatterAVX2(&plane[0], stride, at, mix, &src[0][0][0])
}

func scatterGo(plane []float32, stride int, at *offsets, mix *matrix, src *stack) {
	for k, offset := range at {
		weights := (*[members]float32)(mix[k*members:])
		for i := range side {
			var a, b, c, d, e, f float32
			for l := range members {
				w, r := weights[l], &src[l][i]
				a, b, c, d, e, f = a+w*r[0], b+w*r[1], c+w*r[2], d+w*r[3], e+w*r[4], f+w*r[5]
			}
			r := (*[side]float32)(plane[offset+i*stride:])
			r[0], r[1], r[2], r[3], r[4], r[5] = r[0]+a, r[1]+b, r[2]+c, r[3]+d, r[4]+e, r[5]+f
		}
	}
}

// cover adds 1 to each pixel of each patch.
func cover(plane []float32, stride int, at *offsets) {
	if !simd.Assembly {
		coverGo(plane, stride, at)
		return
	}
	coverAVX2(&plane[0], stride, at)
}

func coverGo(plane []float32, stride int, at *offsets) {
	for _, offset := range at {
		for i := range side {
			row := (*[side]float32)(plane[offset+i*stride:])
			for j := range row {
				row[j]++
			}
		}
	}
}
