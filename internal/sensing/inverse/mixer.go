package inverse

import (
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// mixPiece keeps the pieces of all planes in the first-level cache.
const mixPiece = 1 << 10

// mixBatch is the number of samples that a core takes at a time.
const mixBatch = 16 * mixPiece

// A Mixer changes between an image's planes and their components, without allocating.
type Mixer[T simd.Float] struct {
	n                 int
	basis, transposed [][]float64
	team              *par.Team
	scratch           [][][mixPiece]T // for each worker and plane

	matrix             [][]float64
	dst, src           []T
	row                int
	wholeTask, rowTask func(worker, i int)
}

// NewMixer returns the mixer for planes of n samples, or nil if they are their own components.
// A basis may have fewer rows than there are planes, though at least two: mixing then drops the rest.
func NewMixer[T simd.Float](j Joint, n int, team *par.Team) *Mixer[T] {
	if j.Basis == nil {
		return nil
	}
	m := &Mixer[T]{n: n, basis: j.Basis, transposed: make([][]float64, len(j.Basis[0])), team: team}
	for _, row := range j.Basis {
		for c, v := range row {
			m.transposed[c] = append(m.transposed[c], v)
		}
	}
	for range team.Workers() {
		m.scratch = append(m.scratch, make([][mixPiece]T, len(m.transposed)))
	}
	m.wholeTask, m.rowTask = m.mixWhole, m.mixRow
	return m
}

// ToComponents turns planes into components, in place. A nil mixer does nothing.
func (m *Mixer[T]) ToComponents(x []T) {
	if m != nil {
		m.run(m.wholeTask, m.basis, x, x)
	}
}

// ToPlanes undoes ToComponents.
func (m *Mixer[T]) ToPlanes(x []T) {
	if m != nil {
		m.run(m.wholeTask, m.transposed, x, x)
	}
}

// Plane sets dst to plane c of what ToPlanes would make of x.
func (m *Mixer[T]) Plane(dst, x []T, c int) {
	m.row = c
	m.run(m.rowTask, m.transposed, dst, x)
}

func (m *Mixer[T]) run(task func(worker, i int), matrix [][]float64, dst, src []T) {
	m.matrix, m.dst, m.src = matrix, dst, src
	m.team.Do((m.n+mixBatch-1)/mixBatch, task)
	m.dst, m.src = nil, nil
}

func (m *Mixer[T]) mixRow(_, i int) {
	m.combine(m.dst[i*mixBatch:min((i+1)*mixBatch, m.n)], m.row, i*mixBatch)
}

func (m *Mixer[T]) mixWhole(worker, i int) {
	mixed := m.scratch[worker][:len(m.matrix)]
	for lo := i * mixBatch; lo < min((i+1)*mixBatch, m.n); lo += mixPiece {
		size := min(mixPiece, m.n-lo)
		for c := range mixed {
			m.combine(mixed[c][:size], c, lo)
		}
		for c := range mixed {
			copy(m.dst[c*m.n+lo:], mixed[c][:size])
		}
	}
}

// combine sets dst to one row of the matrix times the planes, from sample lo on.
func (m *Mixer[T]) combine(dst []T, row, lo int) {
	w := m.matrix[row]
	vec.Combine(dst, T(w[0]), m.src[lo:], T(w[1]), m.src[m.n+lo:])
	for c := 2; c < len(w); c++ {
		vec.AddScaled(dst, dst, T(w[c]), m.src[c*m.n+lo:])
	}
}
