package sensing

import (
	"context"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// A System is a set of readings y of A x, rewritten so that for every x
//
//	‖A x − y‖² = Σ over channels of ‖Gains · (Vᵀx − Y)‖² + Unexplained².
type System struct {
	Setup    Setup
	Channels []Channel
	// Unexplained is the norm of the part of y that no image could produce,
	// such as the disagreement between repeats of one pattern.
	Unexplained float64
	// Redundant is the number of readings beyond the rank of A: the degrees of
	// freedom in Unexplained.
	Redundant int

	bases [][]float64 // for Matrix: Vᵀ of a block of each region
}

// A Channel holds one channel's readings in the basis V.
type Channel struct {
	Y []float64
	// Gains are positive. Nil means that all are 1.
	Gains []float64
	// Rows are the transform's rows that make up Vᵀ, in ascending order.
	Rows []int32
}

// Reduce rewrites each channel's readings. The result may share memory with the
// arguments. For Matrix it factorises the matrix, which takes long for a large one.
func Reduce(ctx context.Context, s Setup, rows [][]int32, y [][]float64, team *par.Team) (*System, error) {
	sys := &System{Setup: s}
	for c := range rows {
		channel, unexplained := mergeRepeats(rows[c], y[c])
		sys.Channels = append(sys.Channels, channel)
		sys.Unexplained = math.Hypot(sys.Unexplained, unexplained)
		sys.Redundant += len(y[c]) - len(channel.Y)
	}
	if s.Kind == Matrix {
		if err := sys.reduceMatrix(ctx, team); err != nil {
			return nil, err
		}
	}
	return sys, nil
}

// Bases returns Vᵀ for each channel. The operators share scratch space.
func Bases[T simd.Float](sys *System, team *par.Team) []linop.Operator[T] {
	if sys.Setup.Kind == Matrix {
		basis := newBlockwise[T](sys.Setup, sys.bases, team)
		basis.orthonormal = true
		return slices.Repeat([]linop.Operator[T]{basis}, len(sys.Channels))
	}
	rows := make([][]int32, len(sys.Channels))
	for c, channel := range sys.Channels {
		rows[c] = channel.Rows
	}
	return transformRows[T](sys.Setup, rows, team)
}

// mergeRepeats sorts the rows, and replaces k readings of one row by their mean
// with a gain of √k.
func mergeRepeats(rows []int32, y []float64) (merged Channel, unexplained float64) {
	if ascending(rows) {
		return Channel{Y: y, Rows: rows}, 0
	}
	order, squares := sortedPlaces(rows), 0.0
	for len(order) > 0 {
		row, count, sum := rows[order[0]], 0, 0.0
		for ; count < len(order) && rows[order[count]] == row; count++ {
			sum += y[order[count]]
		}
		mean := sum / float64(count)
		for _, i := range order[:count] {
			squares += (y[i] - mean) * (y[i] - mean)
		}
		merged.Rows = append(merged.Rows, row)
		merged.Y = append(merged.Y, mean)
		merged.Gains = append(merged.Gains, math.Sqrt(float64(count)))
		order = order[count:]
	}
	if len(merged.Rows) == len(rows) {
		merged.Gains = nil
	}
	return merged, math.Sqrt(squares)
}

// sortedPlaces returns the places in rows by rising row, with a counting sort.
func sortedPlaces(rows []int32) []int32 {
	next := make([]int32, int(slices.Max(rows))+2)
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
