package linop

import "fmt"

// Checked returns a for callers outside this module: a product panics on vectors
// of the wrong length, or on one vector given twice, instead of being wrong.
func Checked(a Operator[float64]) Operator[float64] { return checked{a} }

type checked struct{ Operator[float64] }

func (a checked) OrthonormalRows() bool { return HasOrthonormalRows(a.Operator) }

func (a checked) Apply(dst, x []float64) {
	m, n := a.Dims()
	checkProduct("Apply", dst, x, m, n)
	a.Operator.Apply(dst, x)
}

func (a checked) Adjoint(dst, y []float64) {
	m, n := a.Dims()
	checkProduct("Adjoint", dst, y, n, m)
	a.Operator.Adjoint(dst, y)
}

func checkProduct(name string, dst, src []float64, dstLen, srcLen int) {
	if len(dst) != dstLen || len(src) != srcLen {
		panic(fmt.Sprintf("%s takes %d elements to %d, but is given %d and %d", name, srcLen, dstLen, len(src), len(dst)))
	}
	if len(dst) > 0 && len(src) > 0 && &dst[0] == &src[0] {
		panic(name + " is given its argument as the destination")
	}
}
