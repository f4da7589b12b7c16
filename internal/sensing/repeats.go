package sensing

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
)

// repeats describes a list of rows in sorted form, for all planes that share it.
type repeats struct {
	given  []int32
	places []int32   // in given, by rising row; nil if that is ascending
	rows   []int32   // each once, ascending
	gains  []float64 // √k for a row that is read k times; nil if none repeats
}

func newRepeats(given []int32) *repeats {
	if ascending(given) {
		return &repeats{given: given, rows: given}
	}
	r := &repeats{given: given, places: sortedPlaces(given)}
	r.rows, r.gains = make([]int32, 0, len(given)), make([]float64, 0, len(given))
	for rest := r.places; len(rest) > 0; {
		row, count := given[rest[0]], 1
		for count < len(rest) && given[rest[count]] == row {
			count++
		}
		r.rows, r.gains, rest = append(r.rows, row), append(r.gains, math.Sqrt(float64(count))), rest[count:]
	}
	if len(r.rows) == len(given) {
		r.gains = nil
	}
	return r
}

// merge sorts the readings, and replaces those of one row by their mean. It also
// returns the norm of their differences from it.
func (r *repeats) merge(y []float64) (merged Channel, unexplained float64) {
	merged = Channel{Y: y, Rows: r.rows, Gains: r.gains}
	if r.places == nil {
		return merged, 0
	}
	merged.Y = make([]float64, len(r.rows))
	rest, squares := r.places, 0.0
	for k, row := range r.rows {
		count, sum := 0, 0.0
		for ; count < len(rest) && r.given[rest[count]] == row; count++ {
			sum += y[rest[count]]
		}
		mean := sum / float64(count)
		for _, i := range rest[:count] {
			squares += (y[i] - mean) * (y[i] - mean)
		}
		merged.Y[k], rest = mean, rest[count:]
	}
	return merged, math.Sqrt(squares)
}

// sortedPlaces returns the places in rows by rising row, with a counting sort.
func sortedPlaces(rows []int32) []int32 {
	next := huge.Make[int32](int(slices.Max(rows)) + 2)
	for _, row := range rows {
		next[row+1]++
	}
	for row := 1; row < len(next); row++ {
		next[row] += next[row-1]
	}
	places := make([]int32, len(rows))
	for i, row := range rows {
		places[next[row]] = int32(i)
		next[row]++
	}
	return places
}
