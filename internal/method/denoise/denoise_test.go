package denoise

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parnes-cs/parnes/internal/kernel/par"
)

// runs holds a way to divide each number of planes.
var runs = map[int][]int{1: {1}, 3: {1, 2}, 7: {2, 4, 1}}

// scene returns tinted slanting stripes, and a copy with noise.
func scene(width, height, channels int, sd float64) (clean, noisy []float32) {
	clean = make([]float32, width*height*channels)
	noisy = normal(rand.New(rand.NewPCG(6, 6)), slices.Clone(clean), sd)
	for i := range clean {
		x, y, c := i%width, i/width%height, i/(width*height)
		clean[i] = float32((2*x + y) / 23 % 2 * (100 - 30*c))
		noisy[i] += clean[i]
	}
	return clean, noisy
}

func pass(t testing.TB, d *Denoiser, x []float32, level float64) {
	if err := errors.Join(d.Group(t.Context(), x), d.Shrink(t.Context(), x, level)); err != nil {
		t.Fatal(err)
	}
}

func distance(x, y []float32) (rms float64) {
	for i := range x {
		rms += math.Pow(float64(x[i]-y[i]), 2) / float64(len(x))
	}
	return math.Sqrt(rms)
}

func TestRemovesNoise(t *testing.T) {
	for i, channels := range []int{1, 1, 3, 3, 7, 7} {
		clean, x := scene(70, 53, channels, 10)
		pass(t, shapes[i%2].New(70, 53, runs[channels], nil), x, 15)
		if left := distance(x, clean); !(left < []float64{4, 5}[i%2]) {
			t.Errorf("%d channels: noise of 10 fell only to %.1f", channels, left)
		}
	}
}

func TestEverySizeAndGridCoversEveryPixel(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {1, 40}, {40, 1}, {5, 5}, {12, 14}, {15, 21}, {36, 38}, {67, 7}} {
		for i, channels := range []int{1, 1, 3, 3} {
			d := shapes[i%2].New(size[0], size[1], runs[channels], nil)
			flat := slices.Repeat([]float32{3}, size[0]*size[1]*channels)
			for range d.step * d.step {
				x := slices.Clone(flat)
				pass(t, d, x, 10)
				requireClose(t, fmt.Sprint("constant ", size), x, flat, 1e-4)
			}
			clean, x := scene(size[0], size[1], channels, 10)
			before := distance(x, clean)
			pass(t, d, x, 10)
			if after := distance(x, clean); !(after <= before+1e-4) {
				t.Errorf("%v×%d: the error rose from %.2f to %.2f", size, channels, before, after)
			}
		}
	}
}

func TestExtremeContrastIsLeftAlone(t *testing.T) {
	for _, level := range []float64{0, 1e-3, 1} {
		clean, _ := scene(50, 50, 1, 0)
		for i := range clean {
			clean[i] *= 1e4
		}
		x := slices.Clone(clean)
		pass(t, New(50, 50, runs[1], nil), x, level)
		requireClose(t, fmt.Sprint("level ", level), x, clean, 1e3)
	}
}

func TestTilesThatRunTogetherShareNoPixels(t *testing.T) {
	for _, shape := range shapes {
		for pixels := 1; pixels < 400; pixels++ {
			a := newAxis(pixels, shape)
			for step := shape.Step; step <= shape.Side; step++ {
				for phase := range step {
					checkTiles(t, a, comb{step, phase})
				}
			}
		}
	}
}

func checkTiles(t *testing.T, a axis, c comb) {
	for tile := 2; tile < a.tiles(); tile++ {
		_, end := a.span(c, tile-2)
		next, _ := a.span(c, tile)
		_, before := a.reference(c, end-1)
		if _, after := a.reference(c, next); before+a.window-1+lanes > after {
			t.Fatalf("%+v, %+v: windows at %d and %d overlap", a, c, before, after)
		}
	}
}

func TestTeamsAgreeAndAllocateNothing(t *testing.T) {
	const width, height = 190, 135
	team := par.New(0)
	defer team.Close()
	_, serial := scene(width, height, 3, 10)
	threaded := slices.Clone(serial)
	d := New(width, height, runs[3], team)
	pass(t, New(width, height, runs[3], nil), serial, 10)
	pass(t, d, threaded, 10)
	if !slices.Equal(serial, threaded) {
		t.Error("the team changed the result")
	}
	if n := testing.AllocsPerRun(1, func() { pass(t, d, threaded, 10) }); n != 0 {
		t.Errorf("a pass allocates %v times", n)
	}
}

func TestCancelledShrinkChangesNothing(t *testing.T) {
	_, x := scene(30, 30, 1, 10)
	d := New(30, 30, runs[1], nil)
	pass(t, d, x, 1)
	before := slices.Clone(x)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := d.Shrink(ctx, x, 10); !errors.Is(err, context.Canceled) || !slices.Equal(x, before) {
		t.Errorf("error %v, image changed: %v", err, !slices.Equal(x, before))
	}
}

func BenchmarkDenoiser(b *testing.B) {
	const size = 256
	for _, channels := range []int{1, 3} {
		_, noisy := scene(size, size, channels, 10)
		x, d := slices.Clone(noisy), New(size, size, runs[channels], nil)
		run := func(name string, f func() error) {
			b.Run(fmt.Sprintf("%s/channels=%d", name, channels), func(b *testing.B) {
				for b.Loop() {
					copy(x, noisy)
					if err := f(); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*size*size), "ns/pixel")
			})
		}
		run("group", func() error { return d.Group(b.Context(), x) })
		run("shrink", func() error { return d.Shrink(b.Context(), x, 10) })
	}
}
