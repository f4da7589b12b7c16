package homotopy

import (
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// An orthonormal is the factor Q of a basis.
type orthonormal interface {
	// remove takes from v its part in the span, and adds that part's coordinates to c.
	remove(v, c []float64)
	// combine sets dst = Q z.
	combine(dst, z []float64)
	// extend appends a column, given what is left of it outside the span, and
	// reports false if that share of its length is only rounding.
	extend(rest []float64, share float64) bool
	// rotate applies a Givens rotation to columns j and j+1.
	rotate(j int, c, s float64)
	// shorten drops the last column.
	shorten()
}

// A stored factor holds its columns.
type stored [][]float64

func (f *stored) remove(v, c []float64) {
	for j, q := range *f {
		along := vec.Dot(q, v)
		vec.AddScaled(v, v, -along, q)
		c[j] += along
	}
}

func (f *stored) combine(dst, z []float64) {
	clear(dst)
	for j, q := range *f {
		vec.AddScaled(dst, dst, z[j], q)
	}
}

func (f *stored) extend(rest []float64, share float64) bool {
	if !(share > 1e-13) {
		return false
	}
	vec.Scale(rest, 1/vec.Norm2(rest), rest)
	*f = append(*f, rest)
	return true
}

func (f *stored) rotate(j int, c, s float64) {
	q := *f
	blas64.Implementation().Drot(len(q[j]), q[j], 1, q[j+1], 1, c, s)
}

func (f *stored) shorten() { *f = (*f)[:len(*f)-1] }

// An implied factor is the path's active columns times R⁻¹, applied by products
// with A. It takes no memory, four times the products, and holds up to a
// condition number of about 10⁷.
type implied struct {
	path       *path
	wide, tall []float64 // like x and like b
}

func (f *implied) remove(v, c []float64) {
	h := f.path
	h.mon.Adjoint(f.wide, v)
	along := make([]float64, len(c))
	for i, j := range h.active {
		along[i] = f.wide[j]
	}
	along = h.basis.solveTransposed(along)
	f.combine(f.tall, along)
	vec.Sub(v, v, f.tall)
	vec.AddScaled(c, c, 1, along)
}

func (f *implied) combine(dst, z []float64) {
	clear(f.wide)
	for i, v := range f.path.basis.solve(z) {
		f.wide[f.path.active[i]] = v
	}
	f.path.mon.Apply(dst, f.wide)
}

func (*implied) extend(_ []float64, share float64) bool { return share > 1e-10 }

func (*implied) rotate(int, float64, float64) {}

func (*implied) shorten() {}
