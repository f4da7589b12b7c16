// Package reduce runs a pass over long vectors in blocks that fit the first
// cache, so that several kernels in a row cost one trip to memory. Results do
// not depend on the size of the team.
package reduce

import (
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

const (
	// Block is the most elements that a body is given at once.
	Block = 1024
	// piece is the number of elements that a worker claims at once.
	piece = 16 * Block
)

// Totals are what a pass gathers.
type Totals struct {
	Sum [3]float64
	Max float64 // of numbers that are not negative
}

// Add takes in the totals of further elements.
func (t *Totals) Add(u Totals) {
	for i, v := range u.Sum {
		t.Sum[i] += v
	}
	t.Max = max(t.Max, u.Max)
}

// A Pass is one body bound to one length.
type Pass struct {
	team   *par.Team
	pieces []Totals
	task   func(worker, i int)
}

// New returns the pass that calls body on each block [lo, hi) of [0, n).
func New(n int, team *par.Team, body func(lo, hi int) Totals) *Pass {
	p := &Pass{team: team, pieces: make([]Totals, (n+piece-1)/piece)}
	p.task = func(_, i int) {
		var totals Totals
		for lo, end := i*piece, min((i+1)*piece, n); lo < end; lo += Block {
			totals.Add(body(lo, min(lo+Block, end)))
		}
		p.pieces[i] = totals
	}
	return p
}

// Run makes the pass, without allocating.
func (p *Pass) Run() (totals Totals) {
	p.team.Do(len(p.pieces), p.task)
	for _, t := range p.pieces {
		totals.Add(t)
	}
	return totals
}

// NormInf is vec.NormInf on a team.
func NormInf(x []float64, team *par.Team) float64 {
	if team == nil {
		return vec.NormInf(x)
	}
	return New(len(x), team, func(lo, hi int) Totals { return Totals{Max: vec.NormInf(x[lo:hi])} }).Run().Max
}
