package solver_test

import (
	"context"
	"fmt"
	"log"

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
