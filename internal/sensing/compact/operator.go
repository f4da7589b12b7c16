package compact

import (
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/bitmat"
	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// Operator returns a as an operator that uses all of the team, does not allocate, and serves
// one goroutine at a time. Its results do not depend on the size of the team.
func Operator[T simd.Float](a *Matrix, team *par.Team) linop.Operator[T] {
	// Tables of sums pay only if enough rows and columns share them.
	const leastSide = 256
	if min(a.rows, a.columns) < leastSide || a.describe().between {
		if floats, ok := Entries[float64](a); ok && simd.Is32[T]() { // which halves what is read
			rounded := make([]float32, len(floats))
			vec.Convert(rounded, floats)
			a = New(a.rows, a.columns, rounded)
		}
		return newRowwise[T](a, team)
	}
	lo, hi := a.Range()
	a.packed.Do(func() { a.bits, a.transposed = a.entries.pack(a.columns, hi, team) })
	return &twoLevel[T]{
		a, lo, hi, bitmat.NewProduct[T](a.bits, team), bitmat.NewProduct[T](a.transposed, team),
		slices.Repeat([]T{1}, max(a.rows, a.columns)),
	}
}

// twoLevel is a matrix of two values, as lo + (hi − lo)·B for a matrix B of bits.
type twoLevel[T simd.Float] struct {
	*Matrix
	lo, hi           float64
	forward, adjoint *bitmat.Product[T]
	ones             []T
}

func (a *twoLevel[T]) Apply(dst, x []T) { a.multiply(a.forward, dst, x) }

func (a *twoLevel[T]) Adjoint(dst, y []T) { a.multiply(a.adjoint, dst, y) }

func (a *twoLevel[T]) multiply(bits *bitmat.Product[T], dst, x []T) {
	bits.Multiply(dst, x)
	vec.Combine(dst, T(a.hi-a.lo), dst, T(a.lo*vec.Dot(x, a.ones[:len(x)])), a.ones[:len(dst)])
}

const (
	// A task takes bandRows rows. It widens runLength entries at a time, which stay in the first cache.
	bandRows, runLength = 32, 2048
	// The adjoint is summed in up to maxSums parts of whole rows, which memory delivers fastest.
	maxSums = 16
)

// rowwise reads the entries where they lie, in both directions. It is bound by memory.
type rowwise[T simd.Float] struct {
	*Matrix
	team             *par.Team
	scratch          []T // a run for each worker
	sums             []T
	dst, src         []T // the product in progress
	forward, adjoint func(worker, i int)
}

func newRowwise[T simd.Float](a *Matrix, team *par.Team) *rowwise[T] {
	parts := min((a.rows+bandRows-1)/bandRows, maxSums)
	p := &rowwise[T]{Matrix: a, team: team}
	p.scratch, p.sums = make([]T, team.Workers()*runLength), make([]T, parts*a.columns)
	p.forward = func(worker, band int) {
		for i := band * bandRows; i < min((band+1)*bandRows, a.rows); i++ {
			var sum float64
			for j := 0; j < a.columns; j += runLength {
				run := p.run(worker, i, j)
				sum += vec.Dot(run, p.src[j:j+len(run)])
			}
			p.dst[i] = T(sum)
		}
	}
	p.adjoint = func(worker, part int) {
		sums := p.sums[part*a.columns:][:a.columns]
		clear(sums)
		for i := part * a.rows / parts; i < (part+1)*a.rows/parts; i++ {
			for j := 0; j < a.columns; j += runLength {
				run := p.run(worker, i, j)
				vec.AddScaled(sums[j:j+len(run)], sums[j:j+len(run)], p.src[i], run)
			}
		}
	}
	return p
}

// run returns the entries of row i from column j on, up to runLength of them.
func (p *rowwise[T]) run(worker, i, j int) []T {
	scratch := p.scratch[worker*runLength:][:min(runLength, p.columns-j)]
	if simd.Is32[T]() {
		return simd.As[T](p.entries.single(simd.As[float32](scratch), i*p.columns+j))
	}
	return simd.As[T](p.entries.double(simd.As[float64](scratch), i*p.columns+j))
}

func (p *rowwise[T]) Apply(dst, x []T) {
	p.dst, p.src = dst, x
	p.team.Do((p.rows+bandRows-1)/bandRows, p.forward)
	p.dst, p.src = nil, nil
}

func (p *rowwise[T]) Adjoint(dst, y []T) {
	p.src = y
	p.team.Do(len(p.sums)/p.columns, p.adjoint)
	p.src = nil
	copy(dst, p.sums)
	for at := p.columns; at < len(p.sums); at += p.columns {
		vec.AddScaled(dst, dst, 1, p.sums[at:at+p.columns])
	}
}
