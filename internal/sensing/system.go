package sensing

import (
	"cmp"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/linop"
	"github.com/parnes-cs/parnes/internal/par"
	"github.com/parnes-cs/parnes/internal/simd"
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
}

// A Channel holds one channel's readings in the basis V.
type Channel struct {
	Y []float64
	// Gains are positive. Nil means that all are 1.
	Gains []float64

	rows []int32
}

// Reduce rewrites each channel's readings. The result may share memory with the
// arguments.
func Reduce(s Setup, rows [][]int32, y [][]float64) (*System, error) {
	sys := &System{Setup: s}
	for c := range rows {
		channel, unexplained := mergeRepeats(rows[c], y[c])
		sys.Channels = append(sys.Channels, channel)
		sys.Unexplained = math.Hypot(sys.Unexplained, unexplained)
		sys.Redundant += len(y[c]) - len(channel.Y)
	}
	return sys, nil
}

// Bases returns Vᵀ for each channel. The operators share scratch space.
func Bases[T simd.Float](sys *System, team *par.Team) []linop.Operator[T] {
	rows := make([][]int32, len(sys.Channels))
	for c, channel := range sys.Channels {
		rows[c] = channel.rows
	}
	return subsample(newTransform[T](sys.Setup, team), sys.Setup.Pixels(), rows, team)
}

// mergeRepeats sorts the rows, and replaces k readings of one row by their mean
// with a gain of √k.
func mergeRepeats(rows []int32, y []float64) (merged Channel, unexplained float64) {
	if ascending(rows) {
		return Channel{Y: y, rows: rows}, 0
	}
	order := make([]int32, len(rows))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(i, j int32) int { return cmp.Or(cmp.Compare(rows[i], rows[j]), cmp.Compare(i, j)) })

	for len(order) > 0 {
		row, count, sum := rows[order[0]], 0, 0.0
		for ; count < len(order) && rows[order[count]] == row; count++ {
			sum += y[order[count]]
		}
		mean := sum / float64(count)
		for _, i := range order[:count] {
			unexplained = math.Hypot(unexplained, y[i]-mean)
		}
		merged.rows = append(merged.rows, row)
		merged.Y = append(merged.Y, mean)
		merged.Gains = append(merged.Gains, math.Sqrt(float64(count)))
		order = order[count:]
	}
	if len(merged.rows) == len(rows) {
		merged.Gains = nil
	}
	return merged, unexplained
}
