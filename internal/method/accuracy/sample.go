package accuracy

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
)

// A tally sums a channel's held readings. Each gives an estimate of the squared error at all
// unmeasured rows: its value.
type tally struct {
	values []float64
	// noises sums the part of each value that was taken for noise.
	noises  float64
	reaches float64
}

// sample returns the error at the unmeasured rows, from scattered readings that resemble them.
func (e *estimator) sample() (s squares, err error) {
	trials := min(int(math.Ceil(enoughHeld/(heldShare*float64(len(e.p.Y))))), parts)
	tallies := make([]tally, e.p.Blocks())
	for part := range trials {
		if err := e.samplePart(tallies, part, trials); err != nil {
			return s, err
		}
	}
	var count, reaches float64
	for _, t := range tallies {
		n := float64(len(t.values))
		if n == 0 {
			continue
		}
		if e.System.Setup.Kind.Adapts {
			capOutliers(t.values)
		}
		mean, variance := stat.PopMeanVariance(t.values, nil)
		s = s.plus(squares{mean, variance / max(n-1, 1), -t.noises / n})
		count, reaches = count+n, reaches+t.reaches
	}
	if count < fewestHeld {
		return s, errTooFew
	}
	reach, factor := reaches/count, heldFactor
	if e.System.Setup.Kind.Adapts {
		factor *= math.Pow(max(fairRatio/e.p.Ratio, 1), scarcityBias)
		s = s.doubted(forecastDoubt)
		if e.Linear {
			factor *= linearFactor
		}
	}
	s.sum = factor * max(s.sum, 0)
	return s.doubted(math.Hypot(leastDoubt, reachDoubt*reach)), nil
}

// capOutliers bounds the values by a multiple of their mean size. A forecast can be far too low, and
// one held reading would then outweigh all others.
func capOutliers(values []float64) {
	for range 4 { // the mean settles as the outliers shrink
		limit := mostValue * vec.Norm1(values) / float64(len(values))
		vec.Clamp(values, values, -limit, limit)
	}
}

// samplePart adds a trial that holds back readings from one of the parts.
func (e *estimator) samplePart(tallies []tally, part, trials int) error {
	channels := e.System.Channels
	t, chosen := trial{held: make([][]int, len(channels)), index: part, of: trials}, make([][]held, len(channels))
	if e.Noise > 0 && e.p.OrthonormalRows() {
		t.nudge = nudge
	}
	for c, channel := range channels {
		if c > 0 && channel.SameRows(channels[c-1]) {
			chosen[c], t.held[c] = chosen[c-1], t.held[c-1]
			continue
		}
		pool, err := e.pool(c, part)
		if err != nil {
			return err
		}
		chosen[c] = pool.choose(heldShare * float64(len(channel.Y)))
		for _, h := range chosen[c] {
			t.held[c] = append(t.held[c], h.reading)
		}
	}
	predicted, err := e.try(t)
	if err != nil {
		return err
	}
	first := 0
	for c, channel := range channels {
		for _, h := range chosen[c] {
			miss, noise := predicted[first+h.reading]-channel.Y[h.reading], e.variance(first+h.reading)
			value, t := h.weight*(miss*miss-noise), &tallies[c]
			t.values = append(t.values, value)
			t.noises, t.reaches = t.noises+h.weight*noise, t.reaches+h.reach
		}
		first += len(channel.Y)
	}
	return nil
}

// lots draws a number for each row. A row keeps its number when readings are added, so the
// estimates of a growing scan change smoothly.
type lots struct{ *seeded.Generator }

// of returns the part to which a row belongs, and its lot within that.
func (l lots) of(row int32) (part int, lot float64) {
	rng := l.After(int(row))
	whole, lot := math.Modf(float64(rng.Uint64()>>11) / (1 << 53) * parts)
	return int(whole), lot
}

// pool returns the candidates of a channel. What to expect of each row is judged from the other
// parts alone, so that a candidate is as unknown as an unmeasured row.
func (e *estimator) pool(c, part int) (*pool, error) {
	s, channel := e.System.Setup, e.System.Channels[c]
	draw, p := lots{seeded.New(uint64(c), seeded.HoldOut)}, &pool{}
	if len(channel.Y) == s.Pixels() && e.p.OrthonormalRows() {
		return p, nil
	}
	if channel.Rows == nil {
		return e.poolOfMatrix(channel, draw, part)
	}
	var known []int32
	for i, row := range channel.Rows {
		if s.Kind.Mirrored { // both parts of a frequency are measured or left out together
			row = min(row, s.Mirror(row))
		}
		if its, lot := draw.of(row); its == part {
			p.candidates = append(p.candidates, candidate{reading: i, lot: lot})
		} else {
			known = append(known, int32(i))
		}
	}
	misses := s.Kind.Planewise.Outlook(s, pick(channel.Rows, known), pick(channel.Y, known)).Misses
	for k, c := range p.candidates {
		p.candidates[k].miss = misses[channel.Rows[c.reading]]
	}
	measured := channel.Rows
	for row, miss := range misses {
		if len(measured) > 0 && measured[0] == int32(row) {
			measured = measured[1:]
		} else {
			p.addUnmeasured(miss)
		}
	}
	return p, nil
}
