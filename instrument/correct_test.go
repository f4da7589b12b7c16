package instrument

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/measure"
)

func walshRig(order measure.Order, ratio float64, encoding Encoding) Rig {
	return rigOf(32, 32, measure.Options{Sensing: measure.Walsh, Order: order, Ratio: ratio}, encoding)
}

func matrixRig(rows int, levels ...float64) Rig {
	return rigOf(32, 32, measure.Options{Sensing: measure.Matrix, Matrix: randomMatrix(rows, 1024, levels...)}, Signed)
}

// read is bench, but faster where it can be.
func read(r Rig, img *imgio.Image) []float64 {
	switch {
	case r.Patterns.Matrix != nil && r.Encoding == Signed && r.Patterns.Block == 0:
		var y mat.VecDense
		y.MulVec(r.Patterns.Matrix, mat.NewVecDense(len(img.Pix), img.Pix))
		return y.RawVector().Data
	case r.Encoding.stepped() || r.Patterns.Matrix != nil:
		return bench(r, img)
	}
	return simulate(r, img, 0)
}

// A fault changes reading v, taken at a time from 0 to 1, of a scene whose whole light is given.
type fault func(v, time, whole float64) float64

func (f fault) apply(readings []float64, img *imgio.Image) []float64 {
	whole := floats.Sum(img.Pix)
	for i, v := range readings {
		readings[i] = f(v, float64(i)/float64(len(readings)), whole)
	}
	return readings
}

// detailError returns the error of the readings, after the best gain, over their spread.
func detailError(m *measure.Measurements, img *imgio.Image) float64 {
	ax := make([]float64, len(m.Y[0]))
	must(m.Operator(0)).Apply(ax, img.Pix)
	floats.Scale(floats.Dot(ax, m.Y[0])/floats.Dot(ax, ax), ax)
	return floats.Distance(ax, m.Y[0], 2) / math.Sqrt(float64(len(ax))) / spread(ax)
}

func TestFaultsAreRemovedAndTold(t *testing.T) {
	img := scene("camera", 32, 32)
	stray := func(v, _, whole float64) float64 { return v + whole/3 }
	fade := func(v, time, _ float64) float64 { return v * (1 - 0.1*time) }
	warmUp := func(v, time, whole float64) float64 { return v*(1-0.05*math.Exp(-4*time)) + whole/10 }
	swell := func(v, time, whole float64) float64 { return v + whole/30*math.Sin(7*time) }
	rng := rand.New(rand.NewPCG(5, 6))
	spikes := func(v, time, whole float64) float64 {
		if time > 0.2 && rng.IntN(80) == 0 {
			return v + whole*(0.5+rng.Float64())*float64(1-2*rng.IntN(2))
		}
		return v
	}
	fourier := func(e Encoding) Rig { return rigOf(32, 32, measure.Options{Sensing: measure.Fourier, Ratio: 0.5}, e) }
	for i, c := range []struct {
		rig   Rig
		fault fault
		says  string
	}{
		{walshRig(measure.Zigzag, 0.25, Signed), stray, "offset"},
		{walshRig(measure.Random, 0.5, Binary), stray, "offset"},
		{fourier(Binary), stray, "offset"},
		{matrixRig(300, 0, 1), stray, "offset"},
		{matrixRig(300, -1, 1), stray, "offset"},
		{walshRig(measure.Natural, 1, Binary), fade, "drift"},
		{walshRig(measure.CakeCutting, 0.5, Binary), warmUp, "drift"},
		{walshRig(measure.Sequency, 1, Signed), swell, "drift"},
		{walshRig(measure.Natural, 1, Pairs), fade, "drift"},
		{fourier(ThreeStep), fade, "drift"},
		{matrixRig(500, 0, 1), warmUp, "drift"},
		{matrixRig(500, -1, 1), swell, "drift"},
		{walshRig(measure.Zigzag, 0.5, Signed), spikes, "wild"},
		{walshRig(measure.Zigzag, 1, Binary), spikes, "wild"},
		{walshRig(measure.Natural, 1, Pairs), spikes, "wild"},
		{fourier(Signed), spikes, "wild"},
		{fourier(FourStep), spikes, "wild"},
		{matrixRig(400, 0, 1), spikes, "wild"},
		{rigOf(32, 32, measure.Options{Sensing: measure.Pixels, Ratio: 0.5}, Signed), spikes, "wild"},
	} {
		readings := Readings{Values: &Array{Data: c.fault.apply(read(c.rig, img), img)}}
		before := slices.Clone(readings.Values.Data)
		m, said := attemptWith(c.rig, readings)
		if !strings.HasPrefix(said, "corrected") || !strings.Contains(said, c.says) || strings.Contains(said, "\n") {
			t.Errorf("case %d: got %q, want one correction of %s", i, said, c.says)
			continue
		}
		readings.NoCorrection = true
		left, said := attemptWith(c.rig, readings)
		if strings.Contains(said, "corrected") || !strings.Contains(said, c.says) {
			t.Errorf("case %d without correction: got %q, want a warning of %s", i, said, c.says)
		}
		if got, was := detailError(m, img), detailError(left, img); got > 0.4 || got > was/4 {
			t.Errorf("case %d: the error is %.3g of the detail, and %.3g without correction", i, got, was)
		}
		if !slices.Equal(before, readings.Values.Data) {
			t.Errorf("case %d: the caller's readings were changed", i)
		}
	}
}

// hardScenes have readings that are easily taken for faults.
func hardScenes(side int) map[string]*imgio.Image {
	rng, scenes := rand.New(rand.NewPCG(7, 8)), map[string]*imgio.Image{}
	level := func(lit bool) float64 {
		if lit {
			return 200
		}
		return 0
	}
	for name, at := range map[string]func(x, y int) float64{
		"star":      func(x, y int) float64 { return level(x == 5 && y == 9) },
		"edge star": func(x, y int) float64 { return level(x == 0 && y == 2) + float64((x*7+y*y)%5) },
		"gradient":  func(x, y int) float64 { return float64(x + 2*y) },
		"checkers":  func(x, y int) float64 { return level((x/4+y/4)%2 == 0) },
		"grating":   func(x, _ int) float64 { return 100 + 80*math.Cos(2*math.Pi*float64(5*x)/float64(side)) },
		"dots":      func(x, y int) float64 { return level(x%4 == 1 && y%4 == 2) + float64(x) },
		"square":    func(x, y int) float64 { return level(x/(side/4) == 1 && y/(side/4) == 2) },
		"frame":     func(x, y int) float64 { return level(x == 0 || y == 0 || x == side-1 || y == side-1) },
		"stars":     func(int, int) float64 { return level(rng.IntN(60) == 0) * rng.Float64() },
	} {
		scenes[name] = imgio.New(side, side, 1, imgio.Float64)
		for i := range scenes[name].Pix {
			scenes[name].Pix[i] = at(i%side, i/side)
		}
	}
	return scenes
}

func TestCleanReadingsOfHardScenesAreNotTouched(t *testing.T) {
	rigs := []Rig{matrixRig(256, 0, 1), matrixRig(256, -1, 1)}
	for _, encoding := range []Encoding{Signed, Binary, Pairs} {
		for _, ratio := range []float64{0.25, 1} {
			rigs = append(rigs, walshRig(measure.Natural, ratio, encoding), walshRig(measure.Zigzag, ratio, encoding),
				rigOf(32, 32, measure.Options{Sensing: measure.Fourier, Ratio: ratio}, encoding))
		}
	}
	rigs = append(rigs, rigOf(32, 32, measure.Options{Sensing: measure.Pixels, Ratio: 1}, Signed))
	for name, img := range hardScenes(32) {
		for _, r := range rigs {
			if m, said := attempt(r, vector(read(r, img))); strings.Contains(said, "corrected") || misfit(m, img) > 1e-9 {
				t.Error(name, r.Patterns.Sensing, r.Patterns.Order, r.Patterns.Ratio, r.Encoding, said)
			}
		}
	}
}

func TestStrayLightThatChangesLeavesPairsAlone(t *testing.T) {
	img, r := scene("camera", 32, 32), walshRig(measure.Zigzag, 0.5, Pairs)
	readings, whole := read(r, img), floats.Sum(img.Pix)
	for i := range readings {
		readings[i] += whole * (1 - 0.2*float64(i/2)/512)
	}
	if m, said := attempt(r, vector(readings)); !strings.Contains(said, "harmless") || misfit(m, img) > 1e-12 {
		t.Errorf("%q, or the readings do not fit", said)
	}
}

func TestMonitorCancelsFlicker(t *testing.T) {
	img, r, rng := scene("camera", 32, 32), walshRig(measure.Natural, 1, Pairs), rand.New(rand.NewPCG(1, 9))
	readings := read(r, img)
	lamp := make([]float64, len(readings))
	for i := range lamp {
		lamp[i] = 2 + 0.1*rng.NormFloat64()
		readings[i] = readings[i]*lamp[i] + 7
	}
	with := Readings{Values: &Array{Data: readings}, Dark: &Array{Data: []float64{7}}}
	if _, said := attemptWith(r, with); !strings.Contains(said, "Monitor") {
		t.Errorf("got %q, want advice", said)
	}
	with.Monitor = &Array{Data: lamp}
	if m, said := attemptWith(r, with); said != "" || misfit(m, img) > 1e-12 {
		t.Errorf("%q, or the readings do not fit", said)
	}
	lamp[5] = 0
	if _, said := attemptWith(r, with); !strings.Contains(said, "error: value 6 of Monitor") {
		t.Errorf("got %q", said)
	}
	with.Monitor.Data = lamp[1:]
	if _, said := attemptWith(r, with); !strings.Contains(said, "each of the 2048") {
		t.Errorf("got %q", said)
	}
}
