package solver_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/solver"
)

// Three equations in five unknowns have many solutions. Basis pursuit finds
// the sparse one.
func Example() {
	a := solver.FromMatrix(mat.NewDense(3, 5, []float64{
		1, 0, 0, 1, 1,
		0, 1, 0, 1, -1,
		0, 0, 1, 1, 0,
	}))
	result, err := solver.BasisPursuit(context.Background(), a, []float64{2, 2, 2}, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.3f\n", result.Status, result.X)
	// Output: converged [0.000 0.000 0.000 2.000 0.000]
}

// runningSum adds up a signal's jumps. An operator needs no matrix.
type runningSum int

func (n runningSum) Dims() (rows, columns int) { return int(n), int(n) }

func (runningSum) Apply(dst, x []float64) { floats.CumSum(dst, x) }

func (runningSum) Adjoint(dst, y []float64) {
	sum := 0.0
	for i, v := range slices.Backward(y) {
		sum += v
		dst[i] = sum
	}
}

// A noisy staircase is explained by one rise.
func ExampleBPDN() {
	signal := []float64{0.1, -0.1, 0, 5.1, 5, 4.9}
	a := runningSum(len(signal))
	if err := solver.CheckAdjoint(a); err != nil {
		log.Fatal(err)
	}
	result, err := solver.BPDN(context.Background(), a, signal, 0.25, solver.Options{NonNegative: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.1f\n", result.Status, result.X)
	// Output: converged [0.0 0.0 0.0 4.9 0.0 0.0]
}

// Three Fourier coefficients of seven determine one complex spike.
func ExampleFromComplex() {
	a := fourierRows{n: 7, frequencies: []int{1, 2, 4}} // any ComplexOperator
	b := make([]complex128, 3)
	a.Apply(b, []complex128{5: 3 + 4i, 6: 0})
	result, err := solver.BasisPursuit(context.Background(), solver.FromComplex(a),
		solver.SplitComplex(b), solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, ‖x‖₁ = %.3f, x₅ = %.3f\n", result.Status, result.L1, solver.JoinComplex(result.X)[5])
	// Output: converged, ‖x‖₁ = 5.000, x₅ = (3.000+4.000i)
}

// Two right-hand sides are explained by the same column.
func ExampleJoint() {
	a := solver.FromMatrix(mat.NewDense(2, 3, []float64{
		1, 0, 1,
		0, 1, 1,
	}))
	b := slices.Concat([]float64{3, 3}, []float64{4, 4})
	result, err := solver.BasisPursuit(context.Background(), solver.Joint(a, 2), b, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.3f %.3f\n", result.Status, result.X[:3], result.X[3:])
	// Output: converged [0.000 0.000 3.000] [0.000 0.000 4.000]
}
