package solver

import (
	"github.com/parnes-cs/parnes/internal/sparse/homotopy"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
)

// maxBasis bounds the elements of the basis that homotopy may have to store.
const maxBasis = 1 << 23

// tuned runs the tuned form of PARNES. Gradient steps crawl on ill-conditioned
// columns, so a small problem that has cost about as much as its exact solution
// would, and is still open, gets that solution.
func tuned(mon *pareto.Monitor[float64], a Operator, b, x []float64, opts Options) {
	m, n := a.Dims()
	rank := min(m, n)
	pareto.New(a, nil).Run(mon, x, func(x []float64) {
		if mon.Iterations() == 200+2*rank && rank <= maxBasis/m {
			homotopy.Finish(mon, b, x, opts.Weights, opts.NonNegative)
		}
	})
}
