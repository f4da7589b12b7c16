package instrument

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// correctBaseline removes offset and drift from the signed or binary readings of a transform.
// It relies on fine patterns seeing almost nothing, so that their readings trace the baseline:
// zero for signed patterns, and half the whole light for binary ones.
func (im *importer) correctBaseline(plane int, raw []float64, s *scales) {
	rows, peak := im.m.Rows[0], vec.NormInf(raw)
	if peak == 0 || len(s.classes) == 0 {
		return
	}
	var half float64
	if im.Encoding == Binary {
		half = wholeLight(rows, raw) / 2
	}
	knowsLevel := !math.IsNaN(half)
	if !knowsLevel {
		half = median(raw)
	}
	y := make([]float64, len(raw))
	for i, v := range raw {
		if rows[i] != 0 {
			y[i] = (v - half) / peak
		}
	}
	t, weights := fitRobustly(y, s.classes, maxDegree(len(y)), rounding)
	baseline := t.curve(len(y))
	drifts := t.drift > doubtful && floats.Max(baseline)-floats.Min(baseline) > 4*rounding
	if !drifts {
		t = fitWeighted(y, weights, 0)
		baseline = t.curve(len(y))
	}
	if !drifts && t.level <= doubtful || !s.improves(y, baseline, wholeLight(rows, raw)/peak) {
		return
	}
	sure := drifts && t.drift > certain && !im.isPoint(y, baseline, weights)
	floats.Scale(peak, baseline)
	floats.AddConst(half, baseline)

	offset := baseline[0]
	if im.Encoding == Binary && knowsLevel {
		offset = 2 * (wholeLight(rows, baseline) - half)
	} else if im.Encoding == Binary {
		offset = 0
	}
	switch {
	case drifts:
		im.removeDrift(plane, raw, baseline, offset, im.Encoding == Binary, sure)
	case math.Abs(offset) > 4*rounding*peak:
		im.removeOffset(plane, raw, offset, t.level > certain)
	}
}

// improves reports whether the picture is smoother without the baseline. An offset, for one,
// cannot be told from the top left pixel in any other way.
func (s *scales) improves(y, baseline []float64, whole float64) bool {
	rest := floats.SubTo(make([]float64, len(y)), y, baseline)
	_, rest = s.findWild(rest, whole)
	return s.variation(rest) < s.variation(floats.AddTo(make([]float64, len(y)), rest, baseline))
}

func (im *importer) removeOffset(plane int, raw []float64, offset float64, sure bool) {
	if im.cures(plane, sure, messagef("an offset of %.4g in the readings, as from stray light", offset),
		messagef("subtract a further %.4g with %s", offset, settingDark)) {
		floats.AddConst(-offset, raw)
	}
}

// removeDrift takes out a baseline that starts from an offset. If the rest of it is light
// from the lamp, all readings are scaled to the lamp's first brightness.
func (im *importer) removeDrift(plane int, raw, baseline []float64, offset float64, lamp, sure bool) {
	lo, hi, first := floats.Min(baseline)-offset, floats.Max(baseline)-offset, baseline[0]-offset
	const widest = 10 // the ratio of brightnesses that a lamp's drift can have
	lamp = lamp && lo*hi > 0 && max(lo/hi, hi/lo) < widest
	fault := messagef("a slow drift of %.4g and an offset of %.4g in the readings", hi-lo, offset)
	if lamp {
		fault = messagef("a slow drift of %.2g%%, as from the lamp, and an offset of %.4g in the readings",
			100*(hi-lo)/math.Abs(first), offset)
	}
	if !im.cures(plane, sure, fault, messagef("record a reference detector for %s, or show pairs", settingMonitor)) {
		return
	}
	for i, level := range baseline {
		if lamp {
			raw[i] = (raw[i] - offset) * first / (level - offset)
		} else {
			raw[i] -= level - first
		}
	}
}

// isPoint reports whether one bright pixel explains the readings y better than the drift does.
// In some orders a few pixels are lit for long stretches at a time, which looks like drift.
func (im *importer) isPoint(y, drift, weights []float64) bool {
	a, err := firstPlane(im.m).Operator(0)
	if err != nil {
		return false
	}
	centred := func(values []float64) []float64 {
		values = slices.Clone(values)
		floats.AddConst(-floats.Dot(values, weights)/floats.Sum(weights), values)
		return values
	}
	explained := func(shape []float64) float64 {
		shape = centred(shape)
		weighted := floats.MulTo(make([]float64, len(y)), shape, weights)
		return math.Abs(floats.Dot(weighted, y)) / math.Sqrt(floats.Dot(weighted, shape))
	}
	image, point := make([]float64, im.Width*im.Height), centred(y)
	floats.Mul(point, weights)
	a.Adjoint(image, point)
	brightest := floats.MaxIdx(distances(image, 0))
	clear(image)
	image[brightest] = 1
	a.Apply(point, image)
	return explained(point) > explained(drift)
}
