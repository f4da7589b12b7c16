package arrayfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/parnes-cs/parnes/internal/format/npy"
)

// Sparse is a matrix in compressed rows. Row i has the entries from Starts[i]
// up to Starts[i+1], by rising column, and no column twice.
type Sparse struct {
	Starts  []int
	Columns []int32
	Values  []float64
	Imag    []float64 // nil unless the file is complex
}

var errIndices = errors.New("the sparse matrix is damaged: its indices do not add up")

// checkSparseShape bounds the sides, which cost memory however few the entries.
func checkSparseShape(shape []int, opts Options) error {
	if len(shape) != 2 {
		return fmt.Errorf("the sparse array is %s, but must have two axes", sizeText(shape))
	}
	if most := min(opts.MaxValues/4, math.MaxInt32); max(shape[0], shape[1]) > most {
		return fmt.Errorf("the sparse matrix is %s, but may have %d rows or columns at most", sizeText(shape), most)
	}
	return nil
}

// indices returns the first count values of a, which must lie in [0, end).
func indices(a *npy.Array, count, end int) ([]int32, error) {
	if a.Len() < count || a.DType.IsComplex() {
		return nil, errIndices
	}
	used := &npy.Array{DType: a.DType, Data: a.Data[:count*a.DType.Size()]}
	for _, run := range used.Runs {
		for _, v := range run {
			if !(v >= 0 && v < float64(end)) || v != math.Trunc(v) {
				return nil, errIndices
			}
		}
	}
	return npy.Reals[int32](used), nil
}

// fromCompressed builds a matrix from compressed rows (axis 0) or columns (axis 1).
func fromCompressed(shape []int, axis int, starts, others, values *npy.Array) (stored, error) {
	lines := shape[axis]
	bounds, err := indices(starts, lines+1, min(others.Len(), math.MaxInt32)+1)
	if err != nil || starts.Len() != lines+1 || bounds[0] != 0 || !slices.IsSorted(bounds) {
		return stored{}, errIndices
	}
	var at [2][]int32
	if at[1-axis], err = indices(others, int(bounds[lines]), shape[1-axis]); err != nil {
		return stored{}, err
	}
	at[axis] = make([]int32, bounds[lines])
	for line := range lines {
		for k := bounds[line]; k < bounds[line+1]; k++ {
			at[axis][k] = int32(line)
		}
	}
	return fromEntries(shape, at[0], at[1], values)
}

// fromEntries builds a matrix from entries in any order. Those in one place add
// up, as in SciPy.
func fromEntries(shape []int, rows, columns []int32, values *npy.Array) (stored, error) {
	if values.Len() < len(rows) {
		return stored{}, errIndices
	}
	re, im := values.Parts()
	order := make([]int32, len(rows))
	for k := range order {
		order[k] = int32(k)
	}
	order = sortedBy(rows, shape[0], sortedBy(columns, shape[1], order))
	m := &Sparse{Starts: make([]int, shape[0]+1), Columns: make([]int32, 0, len(order))}
	m.Values = make([]float64, len(order))
	if im != nil {
		m.Imag = make([]float64, len(order))
	}
	for i, k := range order {
		if i == 0 || rows[k] != rows[order[i-1]] || columns[k] != columns[order[i-1]] {
			m.Columns = append(m.Columns, columns[k])
			m.Starts[rows[k]+1]++
		}
		if m.Values[len(m.Columns)-1] += re[k]; im != nil {
			m.Imag[len(m.Columns)-1] += im[k]
		}
	}
	for i := range shape[0] {
		m.Starts[i+1] += m.Starts[i]
	}
	s := stored{shape: shape, dtype: npy.Float64, sparse: m}
	if m.Values = m.Values[:len(m.Columns)]; im != nil {
		m.Imag, s.dtype = m.Imag[:len(m.Columns)], npy.Complex128
	}
	s.read = func(int, int) ([]byte, error) { return m.dense(shape[1]).Data, nil }
	return s, nil
}

// sortedBy returns order stably sorted by keys[k], which lie in [0, end).
func sortedBy(keys []int32, end int, order []int32) []int32 {
	next := make([]int32, end+1)
	for _, key := range keys {
		next[key+1]++
	}
	for key := range end {
		next[key+1] += next[key]
	}
	sorted := make([]int32, len(order))
	for _, k := range order {
		sorted[next[keys[k]]] = k
		next[keys[k]]++
	}
	return sorted
}

func (m *Sparse) dense(width int) *npy.Array {
	spread := func(values []float64) *npy.Array {
		full := make([]float64, (len(m.Starts)-1)*width)
		for row, end := range m.Starts[1:] {
			for k := m.Starts[row]; k < end; k++ {
				full[row*width+int(m.Columns[k])] = values[k]
			}
		}
		return npy.FromValues(nil, full)
	}
	if m.Imag == nil {
		return spread(m.Values)
	}
	return npy.Join(spread(m.Values), spread(m.Imag))
}

func (m *Sparse) check(opts Options) error {
	if m.Imag != nil && !opts.Complex {
		return errComplex
	}
	for _, part := range [][]float64{m.Values, m.Imag} {
		if k := firstFault(part, opts); k >= 0 {
			row := sort.SearchInts(m.Starts, k+1)
			return notFinite(fmt.Sprintf("row %d, column %d", row, m.Columns[k]+1), part[k])
		}
	}
	return nil
}
