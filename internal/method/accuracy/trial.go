package accuracy

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
)

// A trial is a recovery that does without some readings.
type trial struct {
	// held lists those of each channel, in rising order. Channels that share their rows go on
	// sharing them, for the methods rely on that.
	held [][]int
	// nudge is the share of its noise by which every other reading is moved up or down.
	nudge float64
	// It is trial index of that many.
	index, of int
}

// try runs a trial, and returns all the readings that its image would give.
func (e *estimator) try(t trial) (predicted []float64, err error) {
	sys, rng := *e.System, seeded.New(uint64(t.index), seeded.Signs)
	sys.Channels = slices.Clone(sys.Channels)
	var kept []int32
	signs, first := make([]int8, len(e.p.Y)), 0
	for c, channel := range e.System.Channels {
		kept = others(t.held[c], len(channel.Y))
		y := pick(channel.Y, kept)
		for k := 0; k < len(y) && t.nudge > 0; k++ {
			i := first + int(kept[k])
			signs[i] = 1 - 2*int8(rng.Uint64()>>63)
			y[k] += t.nudge * math.Sqrt(e.variance(i)) * float64(signs[i])
		}
		sys.Channels[c] = sensing.Channel{Y: y, Gains: pick(channel.Gains, kept), Rows: pick(channel.Rows, kept)}
		first += len(channel.Y)
	}
	if e.System.Channels[0].Rows == nil {
		sys.Single, sys.Double = keepRows(e.System, e.System.Single, kept), keepRows(e.System, e.System.Double, kept)
	}
	pix, err := e.Repeat(&sys, math.Hypot(1, t.nudge), t.index, t.of)
	if err != nil {
		return nil, err
	}
	e.trials++
	predicted = make([]float64, len(e.fitted))
	e.p.Apply(predicted, pix)
	for i, sign := range signs {
		if sign != 0 && e.variance(i) > 0 {
			e.addRisk(i, t.nudge*math.Sqrt(e.variance(i))*float64(sign), predicted[i])
		}
	}
	return predicted, nil
}

// others returns the readings that are not held, which come in rising order.
func others(held []int, count int) []int32 {
	kept := make([]int32, 0, count-len(held))
	for i := range count {
		if len(held) > 0 && held[0] == i {
			held = held[1:]
		} else {
			kept = append(kept, int32(i))
		}
	}
	return kept
}

// pick returns the values at the given places, or nil if there are no values.
func pick[T int32 | float64](values []T, places []int32) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(places))
	for k, i := range places {
		picked[k] = values[i]
	}
	return picked
}
