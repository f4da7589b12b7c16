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
	if err := errors.Join(d.Group(t.Context(), x, d.grids%len(d.groupings)), d.Shrink(t.Context(), x, level)); err != nil {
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
		pass(t, New(70, 53, runs[channels], shapes[i%2:][:1], nil), x, 15)
		if left := distance(x, clean); !(left < []float64{4, 6}[i%2]) {
			t.Errorf("%d channels: noise of 10 fell only to %.1f", channels, left)
		}
	}
}

// A texture that does not repeat has its like only in the other frames, 5 pixels on in each.
func TestWindowsFollowTheMotion(t *testing.T) {
	const side, frames, speed = 64, 8, 5
	rng := rand.New(rand.NewPCG(7, 7))
	texture, clean := normal(rng, make([]float32, side*2*side), 30), make([]float32, frames*side*side)
	for i := range clean {
		clean[i] = texture[i/side%side*2*side+i%side+i/(side*side)*speed]
	}
	shape := Shape{Side: 8, Members: 16, Step: 6, Width: 16, Height: 8, Frames: frames, Cutoff: 55, Taper: 1}
	var left []float64
	for _, shape.Reach = range []int{0, 32} {
		x := normal(rand.New(rand.NewPCG(8, 8)), slices.Clone(clean), 10)
		for i := range x {
			x[i] += clean[i]
		}
		pass(t, New(side, side, []int{frames}, []Shape{shape}, nil), x, 16)
		left = append(left, distance(x, clean))
	}
	if !(left[1] < 0.9*left[0]) {
		t.Errorf("noise of 10 fell to %.1f with fixed windows, and to %.1f with moving ones", left[0], left[1])
	}
}

func TestEverySizeAndGridCoversEveryPixel(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {1, 40}, {40, 1}, {5, 5}, {12, 14}, {15, 21}, {36, 38}, {67, 7}} {
		for i, channels := range []int{1, 1, 3, 3} {
			d := New(size[0], size[1], runs[channels], shapes[i%2:][:1], nil)
			flat := slices.Repeat([]float32{3}, size[0]*size[1]*channels)
			for range shapes[i%2].Step * shapes[i%2].Step {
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
		pass(t, New(50, 50, runs[1], shapes[:1], nil), x, level)
		requireClose(t, fmt.Sprint("level ", level), x, clean, 1e3)
	}
}

func TestTilesThatRunTogetherShareNoPixels(t *testing.T) {
	for _, shape := range shapes {
		for pixels := 1; pixels < 400; pixels++ {
			for phase := range shape.Step {
				checkTiles(t, newAxis(pixels, shape.Width, shape), comb{shape.Step, phase}, shape.Reach)
				checkTiles(t, newAxis(pixels, shape.Height, shape), comb{shape.Step, phase}, shape.Reach)
			}
		}
	}
}

func checkTiles(t *testing.T, a axis, c comb, reach int) {
	for tile := 2; tile < a.tiles(); tile++ {
		_, end := a.span(c, tile-2)
		next, _ := a.span(c, tile)
		_, before := a.reference(c, end-1)
		_, after := a.reference(c, next)
		if before, after = a.follow(a.last, before, reach), a.follow(0, after, reach); before+a.window-1+lanes > after {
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
	d := New(width, height, runs[3], shapes, team)
	alone := New(width, height, runs[3], shapes, nil)
	for range shapes {
		pass(t, alone, serial, 10)
		pass(t, d, threaded, 10)
	}
	if !slices.Equal(serial, threaded) {
		t.Error("the team changed the result")
	}
	if n := testing.AllocsPerRun(5, func() { pass(t, d, threaded, 10) }); n != 0 {
		t.Errorf("a pass allocates %v times", n)
	}
}

func TestCancelledShrinkChangesNothing(t *testing.T) {
	_, x := scene(30, 30, 1, 10)
	d := New(30, 30, runs[1], shapes[:1], nil)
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
		x, d := slices.Clone(noisy), New(size, size, runs[channels], shapes[:1], nil)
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
		run("group", func() error { return d.Group(b.Context(), x, 0) })
		run("shrink", func() error { return d.Shrink(b.Context(), x, 10) })
	}
}
