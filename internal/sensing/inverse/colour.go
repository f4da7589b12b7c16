package inverse

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// Opponent is the orthonormal matrix that takes red, green and blue to one luma
// and two chroma channels. Its transpose takes them back.
var Opponent = [3][3]float64{
	{1 / math.Sqrt(3), 1 / math.Sqrt(3), 1 / math.Sqrt(3)},
	{1 / math.Sqrt(2), 0, -1 / math.Sqrt(2)},
	{1 / math.Sqrt(6), -2 / math.Sqrt(6), 1 / math.Sqrt(6)},
}

// mixPiece keeps the pieces of all planes in the first-level cache.
const mixPiece = 1 << 10

// A Mixer applies Opponent to images of three planes, without allocating.
type Mixer[T simd.Float] struct {
	n       int
	team    *par.Team
	scratch [][3][mixPiece]T // for each worker

	matrix             [3][3]float64
	dst, src           []T
	row                int
	wholeTask, rowTask func(worker, i int)
}

// NewMixer returns a mixer for planes of n samples.
func NewMixer[T simd.Float](n int, team *par.Team) *Mixer[T] {
	m := &Mixer[T]{n: n, team: team, scratch: make([][3][mixPiece]T, team.Workers())}
	m.wholeTask, m.rowTask = m.mixWhole, m.mixRow
	return m
}

// ToOpponent turns red, green and blue into luma and chroma, in place.
func (m *Mixer[T]) ToOpponent(x []T) { m.run(m.wholeTask, Opponent, x, x) }

// ToRGB undoes ToOpponent.
func (m *Mixer[T]) ToRGB(x []T) { m.run(m.wholeTask, transposed(), x, x) }

// Primary sets dst to channel c of what ToRGB would make of x.
func (m *Mixer[T]) Primary(dst, x []T, c int) {
	m.row = c
	m.run(m.rowTask, transposed(), dst, x)
}

func transposed() (t [3][3]float64) {
	for i, row := range Opponent {
		t[0][i], t[1][i], t[2][i] = row[0], row[1], row[2]
	}
	return t
}

// mixBatch is the number of samples that a core takes at a time.
const mixBatch = 16 * mixPiece

func (m *Mixer[T]) run(task func(worker, i int), matrix [3][3]float64, dst, src []T) {
	m.matrix, m.dst, m.src = matrix, dst, src
	m.team.Do((m.n+mixBatch-1)/mixBatch, task)
	m.dst, m.src = nil, nil
}

func (m *Mixer[T]) mixRow(_, i int) {
	m.combine(m.dst[i*mixBatch:min((i+1)*mixBatch, m.n)], m.row, i*mixBatch)
}

func (m *Mixer[T]) mixWhole(worker, i int) {
	mixed := &m.scratch[worker]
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
	w, hi := m.matrix[row], lo+len(dst)
	vec.Combine(dst, T(w[0]), m.src[lo:hi], T(w[1]), m.src[m.n+lo:m.n+hi])
	vec.AddScaled(dst, dst, T(w[2]), m.src[2*m.n+lo:2*m.n+hi])
}
