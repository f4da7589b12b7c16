package accuracy

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/sensing"
)

// A rim is the outermost readings of a scan that has all coarse patterns and no others. A prior
// fills a gap among those far better than it guesses what lies beyond them, so the whole rim
// has to be held back.
type rim struct {
	// The bands go inward. The edge is the outer part of the whole.
	edge, whole, inner, core band
	// unmeasured sums the expected misses beyond.
	unmeasured float64
}

// A band is the readings of a range of frequencies, with the sum of their expected misses.
type band struct {
	readings []int
	expected float64
}

func (b *band) add(reading int, miss float32) {
	b.readings, b.expected = append(b.readings, reading), b.expected+float64(miss)
}

// findRim returns nil unless the readings have a rim.
func findRim(sys *sensing.System) *rim {
	s, channels := sys.Setup, sys.Channels
	rows := channels[0].Rows
	if rows == nil || len(rows) == s.Pixels() ||
		slices.ContainsFunc(channels, func(other sensing.Channel) bool { return !other.SameRows(channels[0]) }) {
		return nil
	}
	outlook := s.Kind.Planewise.Outlook(s, rows, channels[0].Y)
	if outlook.Outward == nil {
		return nil
	}
	measured := make([]bool, s.Pixels())
	for _, row := range rows {
		measured[row] = true
	}
	const oneStep = 1 + 1e-9
	var gaps, unmeasured float64
	for row, miss := range outlook.Misses {
		if !measured[row] && row > 0 {
			unmeasured += float64(miss)
			if measured[outlook.Outward(int32(row), oneStep)] {
				gaps++
			}
		}
	}
	if gaps > fewGaps*float64(len(rows)) {
		return nil
	}
	r := &rim{unmeasured: unmeasured}
	for i, row := range rows {
		within := func(width float64) bool { return !measured[outlook.Outward(row, width)] }
		switch miss := outlook.Misses[row]; {
		case within(edgeWidth):
			r.edge.add(i, miss)
			r.whole.add(i, miss)
		case within(rimWidth):
			r.whole.add(i, miss)
		case within(innerWidth):
			r.inner.add(i, miss)
		case within(coreWidth):
			r.core.add(i, miss)
		}
	}
	return r
}

// beyond returns the error at the unmeasured rows, by continuing its level and trend on the rim.
func (e *estimator) beyond(r *rim) (s squares, err error) {
	count := float64(len(r.edge.readings) * e.p.Blocks())
	if count < fewestHeld {
		return s, errTooFew
	}
	level, guess := 0.0, make([]float64, len(e.p.Y))
	if e.Linear {
		level = e.continueReadings(r, guess)
	} else if level, guess, err = e.continueMisses(r); err != nil {
		return s, err
	}
	s = squares{sum: level * r.unmeasured, byNoise: -e.Noise * e.Noise * count * r.unmeasured / r.edge.expected}
	// The trend magnifies the chance in the edge's misses, of which a few may hold most.
	const magnified = 1.5
	var fourths float64
	e.eachMiss(r.edge, guess, func(miss, _ float64) { fourths += miss * miss * miss * miss })
	if edge := e.level(r.edge, guess) * r.edge.expected; edge > 0 {
		s = s.doubted(magnified * math.Sqrt(fourths) / edge)
	}
	return s.doubted(rimDoubt), nil
}

// rise returns the ratio of two levels, within bounds.
func rise(outer, inner float64) float64 {
	if !(inner > 0) {
		return 1
	}
	return min(max(outer/inner, 1/mostRise), mostRise)
}

// continueMisses runs two trials. That without the edge is nearly the real recovery, and that
// without the whole rim shows how the misses change outward. It also returns the first's guess.
func (e *estimator) continueMisses(r *rim) (level float64, guess []float64, err error) {
	var guesses [2][]float64
	for i, b := range []band{r.edge, r.whole} {
		t := trial{held: slices.Repeat([][]int{b.readings}, e.p.Blocks()), index: i, of: len(guesses)}
		if e.Noise > 0 { // one follows that nudges the readings
			t.of++
		}
		if guesses[i], err = e.try(t); err != nil {
			return 0, nil, err
		}
	}
	near, far := e.level(r.edge, guesses[0]), e.level(r.whole, guesses[1])
	return missFactor * math.Pow(near, nearWeight) * math.Pow(far, 1-nearWeight) *
		math.Pow(rise(e.level(r.edge, guesses[1]), far), missTrend), guesses[0], nil
}

// continueReadings needs no trial, as linear inversion misses a reading by its whole size.
func (e *estimator) continueReadings(r *rim, zeros []float64) float64 {
	outer := band{slices.Concat(r.whole.readings, r.inner.readings), r.whole.expected + r.inner.expected}
	level := func(b band) float64 { return e.level(b, zeros) }
	return readingFactor * level(r.whole) * math.Pow(rise(level(r.edge), level(r.whole)), edgeTrend) *
		math.Pow(rise(level(r.whole), level(r.inner)), rimTrend) * math.Pow(rise(level(outer), level(r.core)), broadTrend)
}

// level returns the squared misses of a guess on a band of all channels, over what is expected.
// It leaves out the noise's share, but is no less than what the noise would hide.
func (e *estimator) level(b band, guess []float64) float64 {
	var sum, variance float64
	e.eachMiss(b, guess, func(miss, noise float64) { sum, variance = sum+miss*miss-noise, variance+2*noise*noise })
	return max(sum, math.Sqrt(variance)) / b.expected
}

// eachMiss visits a band in all channels, with the variance of each reading's noise.
func (e *estimator) eachMiss(b band, guess []float64, visit func(miss, noise float64)) {
	for c := range e.p.Blocks() {
		y, guess := e.p.Part(e.p.Y, c), e.p.Part(guess, c)
		for _, i := range b.readings {
			visit(y[i]-guess[i], e.variance(i)) // all channels have the same gains
		}
	}
}
