package rival

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// A gram solves systems in G = A Aᵀ without products. Both methods also set
// gw = G w, by which a step of Aᵀw lowers the residual.
type gram interface {
	// solve sets w = (G + shift·I)⁻¹ r, for a positive shift.
	solve(w, gw, r []float64, shift float64)
	// project finds the shortest step Aᵀw that brings a point with residual r
	// to a residual within sigma, or as near as any step can.
	project(w, gw, r []float64, sigma float64)
}

// identityGram serves operators with orthonormal rows.
type identityGram struct{}

func (identityGram) solve(w, gw, r []float64, shift float64) {
	vec.Scale(w, 1/(1+shift), r)
	copy(gw, w)
}

func (identityGram) project(w, gw, r []float64, sigma float64) {
	intoBall(w, r, sigma)
	vec.Sub(w, r, w)
	copy(gw, w)
}

// A spectralGram is G = Σ valueᵢ uᵢuᵢᵀ over the nonzero eigenvalues.
type spectralGram struct {
	vectors [][]float64
	values  []float64
	// along holds uᵢᵀr, and across the rest of r.
	along, across []float64
}

// factorise reads A off min(m, n) products and takes its singular value
// decomposition. That cannot be interrupted, so if ctx ends first it is left to
// finish unheard.
func factorise(ctx context.Context, a Operator) (*spectralGram, error) {
	const maxElements = 1 << 28
	if m, n := a.Dims(); n > maxElements/m {
		return nil, errors.New("this solver needs a dense copy of the matrix, which would take over 2 GiB; " +
			"use one that needs none, such as spgl1")
	}
	dense := densify(a)
	var svd mat.SVD
	done := make(chan bool, 1)
	go func() { done <- svd.Factorize(dense, mat.SVDThinU) }()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case ok := <-done:
		if !ok {
			return nil, errors.New("the matrix has no singular value decomposition; use a solver that needs none, such as spgl1")
		}
	}
	var u mat.Dense
	svd.UTo(&u)
	g := &spectralGram{across: make([]float64, dense.RawMatrix().Rows)}
	for i, value := range svd.Values(nil)[:svd.Rank(1e-12)] {
		g.vectors, g.values = append(g.vectors, mat.Col(nil, i, &u)), append(g.values, value*value)
	}
	g.along = make([]float64, len(g.values))
	return g, nil
}

func densify(a Operator) *mat.Dense {
	m, n := a.Dims()
	dense := mat.NewDense(m, n, nil)
	product, store := a.Adjoint, dense.SetRow
	if m > n {
		product, store = a.Apply, dense.SetCol
	}
	unit, line := make([]float64, min(m, n)), make([]float64, max(m, n))
	for i := range unit {
		unit[i] = 1
		product(line, unit)
		store(i, line)
		unit[i] = 0
	}
	return dense
}

func (g *spectralGram) solve(w, gw, r []float64, shift float64) {
	g.split(r)
	g.assemble(w, gw, shift)
}

func (g *spectralGram) project(w, gw, r []float64, sigma float64) {
	if vec.Norm2(r) <= sigma {
		clear(w)
		clear(gw)
		return
	}
	g.split(r)
	shift := 0.0
	if room := sigma*sigma - vec.SumSquares(g.across); room > 0 {
		shift = 1 / g.multiplier(math.Sqrt(room))
	}
	g.assemble(w, gw, shift)
}

// multiplier solves ‖(I + t G)⁻¹ along‖ = radius for t. The inverse of the left
// side is concave in t, so Newton's method climbs to the root from zero.
func (g *spectralGram) multiplier(radius float64) float64 {
	t := 0.0
	for range 100 {
		var squares, slope float64
		for i, value := range g.values {
			damping := 1 / (1 + t*value)
			square := g.along[i] * g.along[i] * damping * damping
			squares += square
			slope += square * value * damping
		}
		excess := math.Sqrt(squares)/radius - 1
		if excess <= 1e-15 {
			break
		}
		t += excess * squares / slope
	}
	return t
}

func (g *spectralGram) split(r []float64) {
	copy(g.across, r)
	for i, u := range g.vectors {
		g.along[i] = vec.Dot(u, r)
		vec.AddScaled(g.across, g.across, -g.along[i], u)
	}
}

// assemble applies the shifted inverse to the last vector split. The part of w
// that Aᵀ ignores is kept where it is finite, because dual bounds use it.
func (g *spectralGram) assemble(w, gw []float64, shift float64) {
	clear(w)
	clear(gw)
	if shift > 0 && len(g.values) < len(w) {
		vec.Scale(w, 1/shift, g.across)
	}
	for i, u := range g.vectors {
		c := g.along[i] / (g.values[i] + shift)
		vec.AddScaled(w, w, c, u)
		vec.AddScaled(gw, gw, c*g.values[i], u)
	}
}
