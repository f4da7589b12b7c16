package paper

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/solver"
)

// A lasso is a problem of the prox-centre table. The paper gives only sizes and
// τ. They are multiples of those in SPGL1's demonstration problem, so the rest
// follows that: orthonormal Gaussian rows, 0.28 m normal nonzeros and no noise.
type lasso struct {
	a   solver.Operator
	b   []float64
	tau float64
}

func lassoRows(n int) int { return n * 50 / 128 }

func newLasso(n int, seed uint64) lasso {
	m := lassoRows(n)
	rng := rand.New(rand.NewPCG(seed, uint64(n)))
	a := mat.NewDense(m, n, nil)
	for i := range m {
		row := a.RawRowView(i)
		for j := range row {
			row[j] = rng.NormFloat64()
		}
		for k := range i {
			vec.AddScaled(row, row, -vec.Dot(row, a.RawRowView(k)), a.RawRowView(k))
		}
		vec.Scale(row, 1/vec.Norm2(row), row)
	}
	x := make([]float64, n)
	for _, i := range rng.Perm(n)[:m*14/50] {
		x[i] = rng.NormFloat64()
	}
	p := lasso{a: solver.FromMatrix(a), b: make([]float64, m), tau: math.Pi * float64(n) / 128}
	p.a.Apply(p.b, x)
	return p
}

func (p lasso) solve(ctx context.Context, opts solver.Options) (solver.Result, error) {
	opts.Lipschitz = 1
	return solver.Lasso(ctx, p.a, p.b, p.tau, opts)
}

// race counts the products up to the solver's default tolerance.
func (p lasso) race(ctx context.Context, name string, _ []Table) (map[Table]outcome, error) {
	opts := solver.Options{MaxIter: productLimit}
	if name != parnes {
		opts.Method = solver.Method(name)
	}
	result, err := p.solve(ctx, opts)
	products := Count(result.Products)
	if result.Status != solver.Converged || products > productLimit {
		products = DNC
	}
	return map[Table]outcome{Prox: {products: products}}, err
}
