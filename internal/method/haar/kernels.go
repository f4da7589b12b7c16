package haar

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// A row of cells holds a few fields, a pitch apart. A kernel takes the number of cells
// from the length of its first argument, and reaches the fields through its capacity.
const (
	pitch = 544
	// The fields of a symmetric 2×2 matrix.
	xx, xy, yy = 0, pitch, 2 * pitch
	// The fields of a flow: what a cell adds to the gradient at the pixel on its right,
	// and takes from that on its left.
	toRight, toLeft = 0, pitch
)

// kernels are the inner loops, in Go or in assembly. The Go functions document both.
// The assembly takes lengths that are multiples of align.
type kernels[T simd.Float] struct {
	addProducts   func(s, up, down []T, keep, scale, mu T)
	blur          func(s, older, old []T)
	blurAndInvert func(s, older, old []T, one T)
	weigh         func(flow, carry, w, up, down []T, scale, mu T)
	descend       func(dst, x, previous, plus, minus []T, beta T) T
}

func plain[T simd.Float]() kernels[T] {
	return kernels[T]{addProducts[T], blur[T], blurAndInvert[T], weigh[T], descend[T]}
}

// The kernels in use. The assembly replaces them at start-up where it can run.
var single, double = plain[float32](), plain[float64]()

func fastest[T simd.Float]() kernels[T] {
	if set, ok := any(single).(kernels[T]); ok {
		return set
	}
	return any(double).(kernels[T])
}

// details returns twice the Haar details of cell i between two rows of pixels.
func details[T simd.Float](up, down []T, i int) (h, v, d T) {
	above, below := up[i+1]-up[i], down[i+1]-down[i]
	return above + below, (down[i] + down[i+1]) - (up[i] + up[i+1]), below - above
}

// addProducts sets s to keep·s plus scale times the matrix of the details' products.
func addProducts[T simd.Float](s, up, down []T, keep, scale, mu T) {
	a, b, c := fields(s, len(s))
	for i := range a {
		h, v, d := details(up, down, i)
		both := mu * d * d
		a[i], b[i], c[i] = keep*a[i]+scale*(h*h+both), keep*b[i]+scale*h*v, keep*c[i]+scale*(v*v+both)
	}
}

func fields[T simd.Float](s []T, n int) (a, b, c []T) {
	return s[xx : xx+n], s[xy : xy+n], s[yy : yy+n]
}

// blurSum is the sum of blur's weights.
const blurSum = 16

// blur replaces s by the 3×3 sums, with the weights 1, 2, 1 along each axis, of the cells
// from each one on in this row and the two before. Older and old hold those rows' sums
// along the row, and older receives this one's.
func blur[T simd.Float](s, older, old []T) {
	for _, field := range [...]int{xx, xy, yy} {
		row := s[field : field+len(s)+2]
		first, second := older[field:field+len(s)], old[field:field+len(s)]
		for i := range first {
			across := row[i] + 2*row[i+1] + row[i+2]
			row[i], first[i] = first[i]+2*second[i]+across, across
		}
	}
}

// blurAndInvert blurs s, which is positive semidefinite, and replaces it by (I + s)⁻¹.
func blurAndInvert[T simd.Float](s, older, old []T, one T) {
	blur(s, older, old)
	a, b, c := fields(s, len(s))
	for i := range a {
		// At a strong edge, rounding can make the determinant negative.
		r := one / (max(a[i]*c[i]-b[i]*b[i], 0) + a[i] + c[i] + one)
		a[i], b[i], c[i] = (c[i]+one)*r, -b[i]*r, (a[i]+one)*r
	}
}

// weigh multiplies the details by their weights w, and applies the transpose of details.
// With what the cells above have left in carry, and times scale, that is the flow for the
// row of pixels up. The part for the row down is left in carry.
func weigh[T simd.Float](flow, carry, w, up, down []T, scale, mu T) {
	n := len(flow)
	a, b, c := fields(w, n)
	right, left, nextRight, nextLeft := flow, flow[toLeft:toLeft+n], carry[:n], carry[toLeft:toLeft+n]
	for i := range right {
		h, v, d := details(up, down, i)
		h, v, d = a[i]*h+b[i]*v, b[i]*h+c[i]*v, mu*(a[i]+c[i])*d
		right[i], left[i] = scale*(nextRight[i]+h-d-v), scale*(nextLeft[i]+h-d+v)
		nextRight[i], nextLeft[i] = h+d+v, h+d-v
	}
}

// descend sets dst = x + β(x − previous) − (plus − minus), and returns ‖x − previous‖².
func descend[T simd.Float](dst, x, previous, plus, minus []T, beta T) (squares T) {
	x, previous, plus, minus = x[:len(dst)], previous[:len(dst)], plus[:len(dst)], minus[:len(dst)]
	for i := range dst {
		move := x[i] - previous[i]
		dst[i] = x[i] + beta*move - (plus[i] - minus[i])
		squares += move * move
	}
	return squares
}
