package compact

import (
	"iter"
	"math"
	"reflect"
	"slices"
	"unsafe"

	"github.com/parnes-cs/parnes/internal/kernel/bitmat"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/widen"
)

// A Builder collects rows in the smallest type that holds them all exactly.
type Builder struct {
	rows, columns, expected int
	entries                 storage
	survey                  survey
}

// NewBuilder sets room aside for the expected number of rows, once it knows their type.
func NewBuilder(expected, columns int) *Builder {
	return &Builder{columns: columns, expected: expected, entries: values[uint8](nil)}
}

// Add appends a copy of a row.
func (b *Builder) Add(row []float64) {
	b.survey.add(row[:b.columns])
	total := max(b.expected, b.rows+1) * b.columns
	if wider := b.survey.narrowest(); reflect.TypeOf(wider) != reflect.TypeOf(b.entries) {
		scratch := make([]float64, b.columns)
		for i := range b.rows {
			wider = wider.appended(b.entries.double(scratch, i*b.columns), total)
		}
		b.entries = wider
	}
	b.entries = b.entries.appended(row[:b.columns], total)
	b.rows++
}

// AddRuns appends the rows that some runs of numbers make up when they are joined.
func (b *Builder) AddRuns(runs iter.Seq2[int, []float64]) {
	row := make([]float64, 0, b.columns)
	for _, run := range runs {
		for len(run) > 0 {
			n := min(len(run), b.columns-len(row))
			if row, run = append(row, run[:n]...), run[n:]; len(row) == b.columns {
				b.Add(row)
				row = row[:0]
			}
		}
	}
}

// Rows returns the number of rows so far.
func (b *Builder) Rows() int { return b.rows }

// Matrix returns the matrix of the rows so far.
func (b *Builder) Matrix() *Matrix {
	a := &Matrix{rows: b.rows, columns: b.columns, entries: b.entries}
	a.surveyed.Do(func() { a.survey = b.survey })
	return a
}

// A survey describes the numbers that were added to it.
type survey struct {
	started bool
	lo, hi  float64
	// between says that some number is neither lo nor hi, fractions that some is not whole, and
	// double that some is not a float32.
	between, fractions, double bool
}

func (s *survey) add(numbers []float64) {
	if !s.started {
		s.started, s.lo, s.hi = true, numbers[0], numbers[0]
	} else if !s.between && s.onlyEnds(numbers) {
		return
	}
	lo, hi := s.lo, s.hi
	for _, v := range numbers {
		if !(v >= s.lo && v <= s.hi) {
			s.lo, s.hi = min(s.lo, v), max(s.hi, v)
		}
		if float64(float32(v)) != v {
			s.double = true
		}
		if !s.fractions && v != math.Trunc(v) {
			s.fractions = true
		}
	}
	s.between = s.between || !s.onlyEnds([]float64{lo, hi}) || !s.onlyEnds(numbers)
}

// onlyEnds reports whether every number is lo or hi. It does not branch on which, as that
// is a toss of a coin in a mask. A negative zero may fail to match zero, which costs only time.
func (s *survey) onlyEnds(numbers []float64) bool {
	lo, hi := math.Float64bits(s.lo), math.Float64bits(s.hi)
	var other uint64
	for _, v := range numbers {
		bits := math.Float64bits(v)
		other |= min(bits^lo, bits^hi)
	}
	return other == 0
}

// narrowest returns an empty list of the smallest type that holds the numbers.
func (s *survey) narrowest() storage {
	within := func(lo, hi float64) bool { return !s.fractions && s.lo >= lo && s.hi <= hi }
	switch {
	case within(0, math.MaxUint8):
		return values[uint8](nil)
	case within(math.MinInt8, math.MaxInt8):
		return values[int8](nil)
	case within(0, math.MaxUint16):
		return values[uint16](nil)
	case within(math.MinInt16, math.MaxInt16):
		return values[int16](nil)
	case !s.double:
		return values[float32](nil)
	}
	return values[float64](nil)
}

type values[N widen.Number] []N

func (v values[N]) size() int { return int(unsafe.Sizeof(v[0])) }

func (v values[N]) at(i int) float64 { return float64(v[i]) }

func (v values[N]) head(n int) storage { return v[:n] }

func (v values[N]) single(scratch []float32, first int) []float32 {
	return widen.View(scratch, []N(v[first:first+len(scratch)]))
}

func (v values[N]) double(scratch []float64, first int) []float64 {
	return widen.View(scratch, []N(v[first:first+len(scratch)]))
}

func (v values[N]) appended(more []float64, total int) storage {
	v = slices.Grow(v, total-len(v))
	added := v[len(v) : len(v)+len(more)]
	for i, x := range more {
		added[i] = N(x)
	}
	return v[:len(v)+len(more)]
}

func (v values[N]) pack(columns int, one float64, team *par.Team) (bits, transposed *bitmat.Matrix) {
	return bitmat.Pack(v, columns, N(one), team)
}
