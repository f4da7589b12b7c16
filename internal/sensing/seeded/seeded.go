// Package seeded is the random generator of the measurement file format.
// Files depend on its exact output, so it can never change; docs/format.md
// spells it out for readers in other languages.
package seeded

import (
	"math"
	"math/bits"
)

// A Stream separates the uses of one seed.
type Stream uint64

// The streams. Rows and Noise are those of plane 0; see Of.
const (
	Permutation Stream = 1
	Signs       Stream = 2
	Probe       Stream = 3
	HoldOut     Stream = 4
	Rows        Stream = 16
	Noise       Stream = 32
)

// Of returns the stream of that plane. Beyond the first sixteen planes, it leaps
// clear of the other streams.
func (s Stream) Of(plane int) Stream { return s + Stream(plane%16+plane/16*256) }

// A Generator is SplitMix64.
type Generator struct{ state uint64 }

// New returns the generator of one stream of a seed.
func New(seed uint64, stream Stream) *Generator {
	return &Generator{state: mix(mix(seed) + uint64(stream))}
}

func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xBF58476D1CE4E5B9
	z = (z ^ z>>27) * 0x94D049BB133111EB
	return z ^ z>>31
}

const increment = 0x9E3779B97F4A7C15

// After returns a copy of g as it will be after n calls of Uint64 or Uniform.
func (g *Generator) After(n int) Generator { return Generator{g.state + uint64(n)*increment} }

// Uint64 returns the next 64 bits.
func (g *Generator) Uint64() uint64 {
	g.state += increment
	return mix(g.state)
}

// Uniform returns a number in (0, 1].
func (g *Generator) Uniform() float64 {
	return float64(int64(g.Uint64()>>11)+1) / (1 << 53)
}

// Normal returns a standard normal number, by the Box–Muller formula.
func (g *Generator) Normal() float64 {
	radius := math.Sqrt(-2 * math.Log(g.Uniform()))
	return radius * math.Cos(2*math.Pi*g.Uniform())
}

// Perm returns 0, …, n−1 after a Fisher–Yates shuffle from the last place down.
func (g *Generator) Perm(n int) []int32 {
	p := make([]int32, n)
	for i := range p {
		p[i] = int32(i)
	}
	for i := n - 1; i > 0; i-- {
		j, _ := bits.Mul64(g.Uint64(), uint64(i+1))
		p[i], p[j] = p[j], p[i]
	}
	return p
}
