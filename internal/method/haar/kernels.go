package haar

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// Each kernel hands the head of its vectors to assembly, if there is any, and
// finishes with the loop that the assembly equals. A tile is one long vector, and
// up, middle and down are views of it that start a row apart. Kernels read one or
// two elements further along those than they write.

// A tensor holds a symmetric 2×2 matrix for each cell.
type tensor[T simd.Float] struct{ xx, xy, yy []T }

// details returns twice the Haar details of cell i.
func details[T simd.Float](up, down []T, i int) (h, v, d T) {
	above, below := up[i+1]-up[i], down[i+1]-down[i]
	return above + below, (down[i] + down[i+1]) - (up[i] + up[i+1]), below - above
}

// addProducts sets the first n cells of s to keep·s plus scale times the matrix of
// the details' products.
func addProducts[T simd.Float](s tensor[T], n int, up, down []T, keep, scale, mu T) {
	xx, xy, yy, up, down := s.xx[:n], s.xy[:n], s.yy[:n], up[:n+1], down[:n+1]
	for i := addProductsHead(xx, xy, yy, up, down, keep, scale, mu); i < n; i++ {
		h, v, d := details(up, down, i)
		both := mu * d * d
		xx[i] = keep*xx[i] + scale*(h*h+both)
		xy[i] = keep*xy[i] + scale*h*v
		yy[i] = keep*yy[i] + scale*(v*v+both)
	}
}

// blurSum is the sum of blur's weights.
const blurSum = 16

// blur sets dst to the 3×3 sums with the weights 1, 2, 1 along each axis.
func blur[T simd.Float](dst, up, middle, down []T) {
	n := len(dst)
	up, middle, down = up[:n+2], middle[:n+2], down[:n+2]
	done := blurHead(dst, up, middle, down)
	column := func(i int) T { return up[i] + down[i] + 2*middle[i] }
	left, centre := column(done), column(done+1)
	for i := done; i < n; i++ {
		right := column(i + 2)
		dst[i], left, centre = left+right+2*centre, centre, right
	}
}

// invert replaces the first n cells of s, which are positive semidefinite, by
// (I + s)⁻¹.
func invert[T simd.Float](s tensor[T], n int) {
	xx, xy, yy := s.xx[:n], s.xy[:n], s.yy[:n]
	for i := invertHead(xx, xy, yy); i < n; i++ {
		// At a strong edge, rounding can make the determinant of s negative.
		r := 1 / (max(xx[i]*yy[i]-xy[i]*xy[i], 0) + xx[i] + yy[i] + 1)
		xx[i], xy[i], yy[i] = (yy[i]+1)*r, -xy[i]*r, (xx[i]+1)*r
	}
}

// weigh sets h, v and d to the details times their weights w.
func weigh[T simd.Float](h, v, d []T, w tensor[T], up, down []T, mu T) {
	n := len(h)
	v, d, xx, xy, yy, up, down := v[:n], d[:n], w.xx[:n], w.xy[:n], w.yy[:n], up[:n+1], down[:n+1]
	for i := weighHead(h, v, d, xx, xy, yy, up, down, mu); i < n; i++ {
		across, along, diagonal := details(up, down, i)
		h[i], v[i], d[i] = xx[i]*across+xy[i]*along, xy[i]*across+yy[i]*along, mu*(xx[i]+yy[i])*diagonal
	}
}

// synthesise is scale times the transpose of details. It sets dst[i] to what the
// four cells from i on, in two rows a pitch apart, give the pixel between them.
func synthesise[T simd.Float](dst, h, v, d []T, pitch int, scale T) {
	n := len(dst)
	h0, v0, d0, h1, v1, d1 := h[:n+1], v[:n+1], d[:n+1], h[pitch:][:n+1], v[pitch:][:n+1], d[pitch:][:n+1]
	for i := synthesiseHead(dst, h0, v0, d0, h1, v1, d1, scale); i < n; i++ {
		left := (h0[i] + h1[i]) + (d0[i] - d1[i]) + (v0[i] - v1[i])
		right := (h0[i+1] + h1[i+1]) + (d0[i+1] - d1[i+1]) - (v0[i+1] - v1[i+1])
		dst[i] = scale * (left - right)
	}
}

// descend sets dst = x + β(x − previous) − g, and returns ‖x − previous‖².
func descend[T simd.Float](dst, x, previous, g []T, beta T) float64 {
	x, previous, g = x[:len(dst)], previous[:len(dst)], g[:len(dst)]
	squares, done := descendHead(dst, x, previous, g, beta)
	for i := done; i < len(dst); i++ {
		move := x[i] - previous[i]
		dst[i] = x[i] + beta*move - g[i]
		squares += float64(move * move)
	}
	return squares
}
