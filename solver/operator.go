package solver

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// An Operator is an m×n matrix A known by its products. Products overwrite dst
// and leave their argument alone; the two never overlap. A solve calls them
// from one goroutine.
//
// An operator with A Aᵀ = I may say so with a method OrthonormalRows() bool,
// which saves the paper's methods the products that estimate ‖A‖.
type Operator interface {
	Dims() (m, n int)
	// Apply sets dst = A x.
	Apply(dst, x []float64)
	// Adjoint sets dst = Aᵀ y.
	Adjoint(dst, y []float64)
}

// FromMatrix returns the operator of a gonum matrix. It shares the elements of
// a *mat.Dense and makes a dense copy of any other kind. The operator is safe
// for concurrent use. Its products panic on vectors of the wrong length, or on
// one vector given twice. A nil matrix gives a nil operator, which solves refuse.
func FromMatrix(a mat.Matrix) Operator {
	dense, ok := a.(*mat.Dense)
	if !ok && a != nil {
		dense = mat.DenseCopyOf(a)
	}
	if dense == nil {
		return nil
	}
	return linop.Checked(matrix{dense})
}

type matrix struct{ dense *mat.Dense }

func (a matrix) Dims() (m, n int) { return a.dense.Dims() }

func (a matrix) Apply(dst, x []float64) {
	for i := range dst {
		dst[i] = vec.Dot(a.dense.RawRowView(i), x)
	}
}

func (a matrix) Adjoint(dst, y []float64) {
	clear(dst)
	for i, v := range y {
		vec.AddScaled(dst, dst, v, a.dense.RawRowView(i))
	}
}

// CheckAdjoint tests on seeded random vectors that ⟨Ax, y⟩ = ⟨x, Aᵀy⟩ to ten
// digits, and that products overwrite their destination and keep their
// argument. Solves take all this on trust, so call it on each new operator.
func CheckAdjoint(a Operator) error {
	const trials, tolerance = 3, 1e-10
	m, n, err := dims(a)
	if err != nil {
		return err
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for range trials {
		x, ax, err := probe(rng, "Apply", a.Apply, m, n)
		if err != nil {
			return err
		}
		y, aty, err := probe(rng, "Adjoint", a.Adjoint, n, m)
		if err != nil {
			return err
		}
		left, right := vec.Dot(ax, y), vec.Dot(x, aty)
		if math.Abs(left-right) > tolerance*max(vec.Norm2(ax), vec.Norm2(aty)) {
			return fmt.Errorf("solver: Adjoint is not the transpose of Apply: ⟨Ax, y⟩ = %.12g but ⟨x, Aᵀy⟩ = %.12g",
				left, right)
		}
	}
	return nil
}

// probe returns a random vector and its product.
func probe(
	rng *rand.Rand, name string, product func(dst, src []float64), rows, cols int,
) (src, dst []float64, err error) {
	src, dst = make([]float64, cols), slices.Repeat([]float64{math.NaN()}, rows)
	for i := range src {
		src[i] = rng.NormFloat64()
	}
	before := slices.Clone(src)
	product(dst, src)
	if !slices.Equal(src, before) {
		return nil, nil, fmt.Errorf("solver: %s changes its argument", name)
	}
	if i := firstNotFinite(dst); i >= 0 {
		return nil, nil, fmt.Errorf("solver: %s leaves %v in element %d: it must overwrite dst with finite numbers",
			name, dst[i], i)
	}
	return src, dst, nil
}
