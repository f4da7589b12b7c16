package solver

import (
	"github.com/parnes-cs/parnes/internal/kernel/linop"
)

// A ComplexOperator is an [Operator] over the complex numbers. Its Adjoint is
// the conjugate transpose.
type ComplexOperator interface {
	Dims() (m, n int)
	Apply(dst, x []complex128)
	Adjoint(dst, y []complex128)
}

// FromComplex returns a as a real operator on vectors that hold all real parts
// and then all imaginary parts, as [SplitComplex] makes them. Solves with it
// take ‖x‖₁ to be the sum of the moduli, and Options.Weights and Options.Groups
// count complex columns. It serves one goroutine at a time. A nil a gives nil.
func FromComplex(a ComplexOperator) Operator {
	if a == nil {
		return nil
	}
	m, n := a.Dims()
	c := realForm{a: a, x: make([]complex128, max(n, 0)), y: make([]complex128, max(m, 0))}
	return inParts{Operator: linop.Checked(c), layout: layout{parts: 2, complex: true}}
}

// SplitComplex returns the real parts of z followed by its imaginary parts.
func SplitComplex(z []complex128) []float64 {
	x := make([]float64, 2*len(z))
	split(x, z)
	return x
}

// JoinComplex undoes [SplitComplex].
func JoinComplex(x []float64) []complex128 {
	z := make([]complex128, len(x)/2)
	join(z, x)
	return z
}

// Joint returns the operator that applies a to each of k vectors, which lie one
// after another in x and in b. Solves with it look for vectors that share their
// nonzeros: ‖x‖₁ adds up, over the columns of a, the Euclidean length of the k
// elements that multiply each. Options.Weights and Options.Groups count the
// columns of a. A nil a gives nil.
func Joint(a Operator, k int) Operator {
	if a == nil {
		return nil
	}
	l := layoutOf(a)
	l.parts *= k
	return inParts{Operator: linop.Checked(repeated{a, k}), layout: l}
}

// A layout says that x consists of equal parts, and that the elements with the
// same index in each are one unknown.
type layout struct {
	parts   int
	complex bool
}

type inParts struct {
	Operator
	layout
}

func (a inParts) OrthonormalRows() bool { return linop.HasOrthonormalRows[float64](a.Operator) }

func layoutOf(a Operator) layout {
	if p, ok := a.(inParts); ok {
		return p.layout
	}
	return layout{parts: 1}
}

type realForm struct {
	a    ComplexOperator
	x, y []complex128
}

func (c realForm) Dims() (m, n int) { return 2 * len(c.y), 2 * len(c.x) }

func (c realForm) Apply(dst, x []float64) {
	join(c.x, x)
	c.a.Apply(c.y, c.x)
	split(dst, c.y)
}

func (c realForm) Adjoint(dst, y []float64) {
	join(c.y, y)
	c.a.Adjoint(c.x, c.y)
	split(dst, c.x)
}

func split(x []float64, z []complex128) {
	for i, v := range z {
		x[i], x[len(z)+i] = real(v), imag(v)
	}
}

func join(z []complex128, x []float64) {
	for i := range z {
		z[i] = complex(x[i], x[len(z)+i])
	}
}

type repeated struct {
	a Operator
	k int
}

func (r repeated) Dims() (m, n int) {
	m, n = r.a.Dims()
	return r.k * m, r.k * n
}

func (r repeated) OrthonormalRows() bool { return linop.HasOrthonormalRows[float64](r.a) }

func (r repeated) Apply(dst, x []float64) { r.each(r.a.Apply, dst, x) }

func (r repeated) Adjoint(dst, y []float64) { r.each(r.a.Adjoint, dst, y) }

func (r repeated) each(product func(dst, src []float64), dst, src []float64) {
	to, from := len(dst)/r.k, len(src)/r.k
	for i := range r.k {
		product(dst[i*to:(i+1)*to], src[i*from:(i+1)*from])
	}
}
