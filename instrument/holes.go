package instrument

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/measure"
)

// markHoles replaces the value that marks holes by NaN, in copies of the planes.
func (im *importer) markHoles(planes []*arrayfile.Array) error {
	if im.Patterns.Sensing != measure.Pixels && !im.grid {
		if im.Missing != nil {
			return messagef("%s is for %s, or a spectrum in an array of the image's size",
				settingMissing, to(settingSensing, measure.Pixels))
		}
		return im.Values.check(messagef("the readings"), false)
	}
	var filler float64
	switch {
	case im.Missing != nil && !math.IsNaN(*im.Missing):
		if filler = nearestValue(im.Values.Data, *im.Missing); math.IsNaN(filler) {
			common, count := commonest(im.Values.Data)
			im.warnf("no value is %g, which %s names; the commonest is %v, %d times",
				*im.Missing, settingMissing, common, count)
		}
	case im.Missing == nil && im.grid && !im.listed() && im.Values.Imag == nil:
		filler = im.findFiller(planes[0].Data)
	default:
		return nil
	}
	if math.IsNaN(filler) {
		return nil
	}
	for p, plane := range planes {
		marked := *plane
		marked.Data = slices.Clone(plane.Data)
		for i, v := range marked.Data {
			if v == filler {
				marked.Data[i] = math.NaN()
			}
		}
		planes[p] = &marked
	}
	return nil
}

// nearestValue returns typed if it is among the values, or else a repeated value
// that it is the rounding of, or NaN.
func nearestValue(values []float64, typed float64) float64 {
	if slices.Contains(values, typed) {
		return typed
	}
	var near []float64
	for _, v := range values {
		if math.Abs(v-typed) <= 5e-3*math.Abs(typed) {
			near = append(near, v)
		}
	}
	if value, count := commonest(near); count > len(near)/2 {
		return value
	}
	return math.NaN()
}

// findFiller looks for one value that is strewn among the others of a picture. A
// background would be in one piece, and clipping would be the least or the largest.
func (im *importer) findFiller(picture []float64) float64 {
	filler, count := commonest(picture)
	others := slices.DeleteFunc(slices.Clone(picture), func(v float64) bool { return v == filler })
	if math.IsNaN(filler) || count < len(picture)/20 || len(others) < enough {
		return math.NaN()
	}
	var borders int
	for i, v := range picture[:len(picture)-im.Width] {
		for _, next := range []float64{picture[i+1], picture[i+im.Width]} {
			if (v == filler) != (next == filler) {
				borders++
			}
		}
	}
	_, runnerUp := commonest(others)
	share := 100 * float64(count) / float64(len(picture))
	switch {
	case borders < min(count, len(others)) || count < 10*runnerUp:
	case count > 50*runnerUp && filler > quantile(others, 0.01) && filler < quantile(others, 0.99) && !im.NoCorrection:
		im.notef("%.0f%% of the values are exactly %v, strewn among the others, and are taken as holes%s",
			share, filler, optOut())
		return filler
	default:
		im.warnf("%.0f%% of the values are exactly %v; if that marks holes, use %s %[2]v", share, filler, settingMissing)
	}
	return math.NaN()
}

// dropHoles leaves out the readings that are NaN. As all planes must have equally
// many, one with more holes than another repeats some of its own.
func (im *importer) dropHoles() error {
	m, most := im.m, 0
	if !slices.ContainsFunc(m.Y, func(y []float64) bool { return slices.ContainsFunc(y, math.IsNaN) }) {
		return nil
	}
	for p, y := range m.Y {
		var kept []int
		for i, v := range y {
			if !math.IsNaN(v) {
				kept = append(kept, i)
			}
		}
		if len(kept) == 0 {
			return messagef("every reading of plane %d is a hole; remove that plane", p+1)
		}
		if m.Sensing == measure.Matrix {
			keepMatrixRows(m, kept)
			m.Rows[p] = m.Rows[p][:len(kept)]
		} else {
			m.Rows[p] = gather(m.Rows[p], kept)
		}
		m.Y[p], most = gather(y, kept), max(most, len(kept))
	}
	for p := range m.Y {
		for i := 0; len(m.Y[p]) < most; i++ {
			m.Y[p], m.Rows[p] = append(m.Y[p], m.Y[p][i]), append(m.Rows[p], m.Rows[p][i])
		}
	}
	return nil
}

func gather[T any](values []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = values[index]
	}
	return picked
}
