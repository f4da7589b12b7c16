package instrument

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// totalsOf adds up each group of so many readings.
func totalsOf(raw []float64, each int) []float64 {
	totals := make([]float64, len(raw)/each)
	for i := range totals {
		totals[i] = floats.Sum(raw[i*each:][:each])
	}
	return totals
}

// correctTotals serves pairs and phase steps, which cancel any offset. The readings of one
// pattern add up to the same light whatever the scene, so their totals show the other faults.
func (im *importer) correctTotals(plane int, raw []float64) {
	each := im.Encoding.readings()
	totals := totalsOf(raw, each)
	level, scatter := median(totals), spread(totals)
	if !(math.Abs(level) > 3*scatter) {
		return // the light is not all counted, as behind a filter that blocks the mean
	}
	all := make([]int, len(totals))
	for i := range totals {
		all[i], totals[i] = i, totals[i]/level
	}
	t, _ := fitRobustly(totals, [][]int{all}, maxDegree(len(totals)), rounding)
	light := t.curve(len(totals))
	excess := floats.SubTo(make([]float64, len(totals)), totals, light)
	floats.Scale(level, light)
	floats.Scale(level, excess)

	var wild []int
	scatter = typicalSize(excess)
	for i, e := range excess {
		if math.Abs(e) > max(certain*scatter, 1e-3*math.Abs(level)) {
			wild = append(wild, i*each)
		}
	}
	if wild != nil && im.curesWild(plane, len(wild), wild[0], len(raw)) {
		for _, at := range wild {
			im.mend(raw[at:][:each], im.isTransform() && im.m.Rows[0][at/each] == 0, excess[at/each])
		}
	}
	if im.isTransform() && scatter > 0.01*math.Abs(level) {
		im.doubt(plane, "the readings of one pattern should add up to a constant, but vary by %.2g%%, which drowns "+
			"the detail: if the light flickers, record a reference detector for %s", 100*scatter/math.Abs(level), settingMonitor)
	}
	const harmless = 0.005 // a change of gain that no picture shows
	if swing := floats.Max(light) - floats.Min(light); t.drift > certain && swing > harmless*math.Abs(level) {
		im.removeFading(plane, raw, light)
	}
}

// mend takes the excess out of the one reading of a pattern that is furthest out in its direction.
func (im *importer) mend(readings []float64, uniform bool, excess float64) {
	mean := (floats.Sum(readings) - excess) / float64(len(readings))
	out := slices.Clone(readings)
	for k := range out {
		if uniform {
			out[k] -= mean * math.Cos(phaseOf(k, len(out)))
		}
	}
	vec.Scale(out, excess, out)
	readings[floats.MaxIdx(out)] -= excess
}

// removeFading divides by the light's level. Stray light that changes cancels by itself and
// must be left alone, so the lamp is blamed only for a fall that stray light is too weak for.
func (im *importer) removeFading(plane int, raw, light []float64) {
	each, swing := im.Encoding.readings(), floats.Max(light)-floats.Min(light)
	stray, sure := 0.0, false
	if at := slices.Index(im.m.Rows[0], 0); at >= 0 && im.isTransform() {
		stray = 2*light[at] - float64(each)*raw[at*each] // in a total
		sure = light[at]-floats.Min(light) > max(2*math.Abs(stray), swing/2) && floats.Min(light)-stray > swing/10
	}
	fault := messagef("a slow drift of %.2g%% in the total light", 100*swing/math.Abs(light[0]))
	if !im.cures(plane, sure, fault,
		messagef("that is harmless if it is stray light; if it is the lamp, record a reference for %s", settingMonitor)) {
		return
	}
	last := len(light) - 1
	for i := range raw {
		// The level moves on between the readings of one pattern, too.
		at, within := i/each, (float64(i%each)-float64(each-1)/2)/float64(each)
		slope := (light[min(at+1, last)] - light[max(at-1, 0)]) / float64(min(at+1, last)-max(at-1, 0))
		raw[i] = (raw[i] - stray/float64(each)) * (light[0] - stray) / (light[at] + within*slope - stray)
	}
}
