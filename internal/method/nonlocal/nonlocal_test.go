package nonlocal

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
	"github.com/parnes-cs/parnes/internal/sensing/inverse/inversetest"
)

// pose measures rings on a ramp, and returns room for the answer too.
func pose(t *testing.T, kind *sensing.Kind, ratio, noise float64, team *par.Team,
) (*inverse.Problem[float32], []float32, func([]float32) float64) {
	img := imgio.New(70, 61, 3, imgio.Uint8)
	for i := range img.Pix {
		x, y, c := i%70, i/70%61, i/(70*61)
		img.Pix[i] = float64(int(math.Hypot(float64(x), float64(y)))/12%2*(100+20*c) + y)
	}
	p, psnr := inversetest.Problem[float32](t, img, sensing.Setup{Kind: kind}, ratio, noise, team)
	return p, make([]float32, len(img.Pix)), psnr
}

func TestClassify(t *testing.T) {
	for kind, want := range map[*sensing.Kind]regime{
		sensing.DCT: lowFrequency, sensing.Fourier: lowFrequency, sensing.Scrambled: flat,
		sensing.HaarDCT: flat, sensing.Pixels: mask,
	} {
		for _, ratio := range []float64{0.05, 0.25, 0.8} {
			p, x, _ := pose(t, kind, ratio, 1, nil)
			if p.Linear(x); classify(p) != want {
				t.Errorf("%s at %v: regime %d, want %d", kind, ratio, classify(p), want)
			}
		}
	}
}

func TestLevelsNeverRiseAndEndAboveZero(t *testing.T) {
	for _, r := range []regime{lowFrequency, flat, mask} {
		for _, ratio := range []float64{1e-8, 0.01, 0.25, 1} {
			for _, noise := range []float64{0, 3, 1e6} {
				s := newSchedule(ratio, noise, r)
				for i := 1; i < s.passes; i++ {
					if !(0 < s.level(i) && s.level(i) <= s.level(i-1)) {
						t.Fatalf("%+v: level %v follows %v", s, s.level(i), s.level(i-1))
					}
				}
			}
		}
	}
}

func TestEveryEndingFitsTheMeasurements(t *testing.T) {
	for _, kind := range []*sensing.Kind{sensing.DCT, sensing.Scrambled, sensing.Pixels} {
		for _, noise := range []float64{0, 5} {
			p, x, psnr := pose(t, kind, 0.25, noise, nil)
			var scores []float64
			for _, c := range []struct {
				lim    method.Limits
				status status.Status
				passes int
			}{
				{method.Limits{Deadline: time.Unix(1, 0)}, status.TimeLimit, 0},
				{method.Limits{MaxIter: 4}, status.IterationLimit, 4},
				{method.Limits{MaxIter: 1000}, status.Done, schedulesFor(p)[0].passes},
			} {
				out, err := Solve(t.Context(), p, x, c.lim)
				if err != nil || out.Status != c.status || out.Iterations != c.passes || !(p.Residual(x) <= sigma(p)+0.01) {
					t.Errorf("%s, noise %v, %+v: %+v, %v, residual %v", kind, noise, c.lim, out, err, p.Residual(x))
				}
				scores = append(scores, psnr(x))
			}
			if !slices.IsSorted(scores) {
				t.Errorf("%s, noise %v: more work gave %.1f dB", kind, noise, scores)
			}
		}
	}
}

func TestCancellingStopsWithinAPass(t *testing.T) {
	p, x, _ := pose(t, sensing.DCT, 0.25, 0, nil)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	reports := 0
	_, err := Solve(ctx, p, x, method.Limits{Progress: func(float64) { reports++; cancel() }})
	if !errors.Is(err, context.Canceled) || reports != 1 {
		t.Errorf("error %v after %d passes", err, reports)
	}
}

func TestPassesAllocateNothing(t *testing.T) {
	team := par.New(0)
	defer team.Close()
	p, x, _ := pose(t, sensing.DCT, 0.25, 2, team)
	l := newLoop(p, newSchedule(p.Ratio, p.Noise, lowFrequency), x)
	if n := testing.AllocsPerRun(2, func() { _ = l.pass(t.Context(), 0) }); n != 0 {
		t.Errorf("a pass allocates %v times", n)
	}
}

func TestBlurEqualsItsStencil(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {1, 4}, {4, 1}, {11, 3}} {
		width, height := size[0], size[1]
		src, got := make([]float32, 2*width*height), make([]float32, 2*width*height)
		for i := range src {
			src[i] = float32(i * i % 17)
		}
		for row := range 2 * height {
			blur(got, src, width, height, row, 0.125, 0.0625)
		}
		for i := range src {
			x, y := i%width, i/width%height
			at := func(u, v int) float32 { return src[i+min(max(u, 0), width-1)-x+(min(max(v, 0), height-1)-y)*width] }
			other := src[(i+width*height)%len(src)]
			if want := (7*src[i]+other)/16 + (at(x-1, y)+at(x+1, y)+at(x, y-1)+at(x, y+1))/8; got[i] != want {
				t.Fatalf("%v: sample %d is %v, want %v", size, i, got[i], want)
			}
		}
	}
}

func TestAnyNoiseLeavesTheImageFinite(t *testing.T) {
	for _, noise := range []float64{1e20, 1e300, math.Inf(1)} {
		p, x, _ := pose(t, sensing.DCT, 0.25, 0, nil)
		p.Noise = noise
		if _, err := Solve(t.Context(), p, x, method.Limits{MaxIter: 2}); err != nil || !(p.Residual(x) < math.Inf(1)) {
			t.Errorf("noise %g: residual %v, %v", noise, p.Residual(x), err)
		}
	}
}
