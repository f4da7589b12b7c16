package instrument

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/parnes-cs/parnes/measure"
)

// roughness returns the mean step between values so far apart, over that between any two.
func roughness(values []float64, lag int) float64 {
	var near, far float64
	for i := lag; i < len(values); i++ {
		a, b := math.Abs(values[i]-values[i-lag]), math.Abs(values[i]-values[int(int64(i)*7919%int64(len(values)))])
		if !math.IsNaN(a + b) {
			near, far = near+a, far+b
		}
	}
	return near / far
}

// checkRaster relies on neighbouring pixels being alike, and pixels drawn at random not.
func (im *importer) checkRaster(y []float64) bool {
	line, other := im.Width, im.Height
	if im.Patterns.PixelOrder == measure.ByColumns {
		line, other = other, line
	}
	const clearly = 0.7
	switch {
	case im.listed():
		return true
	case im.Patterns.Order != measure.Natural:
		if roughness(y, 1) < 0.9-2/math.Sqrt(float64(len(y))) {
			im.warnf("each reading resembles the one before, as in a raster scan, but the pixels are taken in a "+
				"random order: use %s, or give their order with %s", to(settingOrder, measure.Natural), settingRows)
			return false
		}
	case len(y) < 4*max(line, other) || roughness(y, 1) > clearly:
	case roughness(y, other) < clearly*roughness(y, line):
		im.warnf("the lines seem to have %d pixels and not %d: exchange the sides of %s, or change %s",
			other, line, settingSize, settingPixelOrder)
		return false
	case roughness(turned(y, line), line) < clearly*roughness(y, line):
		im.warnf("every second line seems to run backwards: give the order of the pixels with %s", settingRows)
		return false
	}
	return true
}

// turned reverses every second line.
func turned(y []float64, line int) []float64 {
	y = slices.Clone(y)
	for start := line; start+line <= len(y); start += 2 * line {
		slices.Reverse(y[start : start+line])
	}
	return y
}

// A pixelTest compares one reading with the nearest others.
type pixelTest struct {
	index int
	// guess is their median. Lead is how far the reading is from that, and rival how far
	// the second furthest of them is on the same side.
	guess, lead, rival float64
}

// testPixels returns a test of each reading that has enough neighbours.
func (im *importer) testPixels(ctx context.Context, y []float64, rows []int32) []pixelTest {
	w, h := im.Width, im.Height
	picture := slices.Repeat([]float64{math.NaN()}, w*h)
	for i, row := range rows {
		picture[row] = y[i]
	}
	const wanted, furthest = 8, 12
	var tests []pixelTest
	var near []float64
	for i, row := range rows {
		if i%4096 == 0 && ctx.Err() != nil {
			return nil
		}
		x0, y0 := int(row)%w, int(row)/w
		near = near[:0]
		for reach := 1; reach <= furthest && len(near) < wanted && !math.IsNaN(y[i]); reach++ {
			near = appendRing(near, picture, w, x0, y0, reach)
		}
		if len(near) < wanted {
			continue
		}
		slices.Sort(near)
		t := pixelTest{index: i, guess: (near[(len(near)-1)/2] + near[len(near)/2]) / 2}
		if t.lead, t.rival = y[i]-t.guess, near[len(near)-2]-t.guess; t.lead < 0 {
			t.lead, t.rival = -t.lead, t.guess-near[1]
		}
		tests = append(tests, t)
	}
	return tests
}

// appendRing appends the known pixels on the square at that distance from a place.
func appendRing(near, picture []float64, width, x0, y0, reach int) []float64 {
	for y := max(y0-reach, 0); y <= min(y0+reach, len(picture)/width-1); y++ {
		step := 2 * reach
		if y == y0-reach || y == y0+reach {
			step = 1
		}
		for x := x0 - reach; x <= x0+reach; x += step {
			if x >= 0 && x < width && !math.IsNaN(picture[y*width+x]) {
				near = append(near, picture[y*width+x])
			}
		}
	}
	return near
}

// rejectWildPixels finds readings that stand alone among their neighbours. So does a glint,
// so they must lie far outside the picture's range, or be too many for chance.
func (im *importer) rejectWildPixels(ctx context.Context, plane int, y []float64) {
	tests := im.testPixels(ctx, y, im.m.Rows[plane])
	if len(tests) < enough {
		return
	}
	values, guesses, leads := make([]float64, len(tests)), make([]float64, len(tests)), make([]float64, len(tests))
	for k, t := range tests {
		values[k], guesses[k], leads[k] = y[t.index], t.guess, t.lead
	}
	lo, hi := quantile(values, maxWild), quantile(values, 1-maxWild)
	for k, v := range values {
		values[k] = min(max(v, lo), hi)
	}
	// Points on a plain ground, such as stars, are the picture.
	if !(stat.Correlation(values, guesses, nil) > max(0.15, 5/math.Sqrt(float64(len(tests))))) {
		return
	}
	far := max(0.4*(hi-lo), 6*1.4826*quantile(leads, 0.5))
	if looksGaussian(leads) {
		far = 4.5 * 1.4826 * quantile(leads, 0.5)
	}
	wild := pickWild(tests, y, far, lo, hi)
	if len(wild) > 0 && im.curesWild(plane, len(wild), wild[0].index, len(y)) {
		for _, t := range wild {
			im.reject(y, t.index, t.guess)
		}
	}
}

// pickWild returns the tests of wild readings, where most readings lie between lo and hi and
// within far of their neighbours.
func pickWild(tests []pixelTest, y []float64, far, lo, hi float64) []pixelTest {
	var alone []pixelTest
	least, most, clustered := lo, hi, 0
	for _, t := range tests {
		v := y[t.index]
		if t.lead > 4*t.rival && t.lead > far {
			alone = append(alone, t)
			continue
		}
		if least, most = min(least, v), max(most, v); t.lead > far {
			clustered++
		}
	}
	// Where a scene sparkles, most of its glints cover several pixels.
	const chance = 0.004
	expected := chance * float64(len(tests))
	if float64(len(alone)) >= expected+3*math.Sqrt(expected) && 2*len(alone) > clustered {
		return alone
	}
	return slices.DeleteFunc(alone, func(t pixelTest) bool {
		v := y[t.index]
		return max(v-hi, lo-v) <= 2*(hi-lo) || max(v-most, least-v) <= hi-lo
	})
}
