package cli

import (
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/internal/sparse/csr"
	"github.com/parnes-cs/parnes/solver"
)

// entries returns the real and imaginary parts of the numbers that an array stores.
func entries(a *arrayfile.Array) (re, im []float64) {
	if a.Sparse != nil {
		return a.Sparse.Values, a.Sparse.Imag
	}
	return a.Data, a.Imag
}

// matrixOperator returns the operator of a matrix, for real or complex unknowns.
func matrixOperator(a *arrayfile.Array, complexUnknowns bool) solver.Operator {
	m, n := a.Shape[0], a.Shape[1]
	part := func(values []float64) solver.Operator {
		if a.Sparse != nil {
			return csr.Matrix{Width: n, Starts: a.Sparse.Starts, Columns: a.Sparse.Columns, Values: values}
		}
		return solver.FromMatrix(mat.NewDense(m, n, values))
	}
	switch re, im := entries(a); {
	case im != nil:
		return solver.FromComplex(&complexMatrix{
			re: part(re), im: part(im), in: make([]float64, max(m, n)), out: make([]float64, max(m, n)),
		})
	case complexUnknowns:
		return solver.Joint(part(re), 2) // a real matrix acts on each part alone
	default:
		return part(re)
	}
}

// A complexMatrix is re + i·im.
type complexMatrix struct {
	re, im  solver.Operator
	in, out []float64
}

func (a *complexMatrix) Dims() (m, n int) { return a.re.Dims() }

func (a *complexMatrix) Apply(dst, x []complex128) {
	clear(dst)
	a.add(dst, 1, a.re.Apply, x)
	a.add(dst, 1i, a.im.Apply, x)
}

func (a *complexMatrix) Adjoint(dst, y []complex128) {
	clear(dst)
	a.add(dst, 1, a.re.Adjoint, y)
	a.add(dst, -1i, a.im.Adjoint, y)
}

// add adds factor times a real product with src to dst.
func (a *complexMatrix) add(dst []complex128, factor complex128, product func(dst, src []float64), src []complex128) {
	in, out := a.in[:len(src)], a.out[:len(dst)]
	for _, unit := range [...]complex128{1, 1i} {
		for j, v := range src {
			in[j] = real(unit)*real(v) + imag(unit)*imag(v)
		}
		product(out, in)
		for i, v := range out {
			dst[i] += factor * unit * complex(v, 0)
		}
	}
}
