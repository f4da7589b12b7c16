package tv

import (
	"math"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/linop/linoptest"
	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
	"github.com/parnes-cs/parnes/internal/sensing/inverse/inversetest"
)

// waves returns frames of a smooth texture that moves by x and y pixels in each.
func waves(width, height, frames int, x, y float64) *imgio.Image {
	img := imgio.NewStack(width, height, frames, imgio.Uint8, imgio.Frames)
	for i := range img.Pix {
		t := float64(i / (width * height))
		u, v := float64(i%width)-x*t, float64(i/width%height)-y*t
		img.Pix[i] = 128 + 40*(math.Sin(0.31*u+math.Sin(0.2*v))+math.Sin(0.37*v+math.Sin(0.13*u)))
	}
	return img
}

func TestMotionIsFoundToAQuarterOfAPixel(t *testing.T) {
	for _, want := range [][2]float64{{0, 0}, {1.25, -0.5}, {-3.5, 2}} {
		for _, d := range findMotion(waves(80, 56, 5, want[0], want[1]).Pix, 80, 56, nil) {
			inside := d.top >= 16 && d.bottom <= 40 && d.right > 16 && d.left < 64
			if inside && math.Max(math.Abs(d.x-want[0]), math.Abs(d.y-want[1])) > 0.25 {
				t.Errorf("a motion of %v was taken for %+v", want, d)
			}
		}
	}
}

// A ramp is interpolated exactly, so along its own motion it has no differences.
func TestTermsFollowDriftsAndHaveTheirAdjoint(t *testing.T) {
	const width, height, frames = 37, 9, 4
	p := &inverse.Problem[float64]{Width: width, Height: height, Channels: frames}
	ramp, x := make([]float64, width*height*frames), linoptest.Random(width*height*frames, 1)
	for i := range ramp {
		ramp[i] = 2*float64(i%width) + 3*float64(i/width%height) - float64(i/(width*height))*(2*1.25-3*0.5)
	}
	for _, s := range []stencil{change, bend} {
		term := newTerm(p, s, 1, []drift{{0, height, 0, 20, 1.25, -0.5}, {0, height, 20, width, -2.5, 2}})
		term.duals = linoptest.Random(len(term.duals), 2)
		var forward, squares float64
		slope := make([]float64, len(x))
		for plane := range frames {
			term.eachRow(plane, func(at, n int, taps []tap[float64]) {
				row := make([]float64, n)
				if addTaps(row, row, 1, ramp, at, taps); vec.NormInf(row) > 1e-12 {
					t.Fatalf("%v: the ramp has differences of %v", s, row)
				}
				addTaps(row, row, 1, x, at, taps)
				forward, squares = forward+vec.Dot(row, term.duals[at:]), squares+vec.SumSquares(row)
			})
			term.spread(slope, plane)
		}
		if backward := vec.Dot(slope, x); squares == 0 || math.Abs(forward-backward) > 1e-9 {
			t.Errorf("%v: ⟨Kx, p⟩ = %v, but ⟨x, Kᵀp⟩ = %v", s, forward, backward)
		}
	}
}

// The gap closes only if the links' differences, their adjoint and their cost agree.
func TestSnapshotsConverge(t *testing.T) {
	for _, frames := range []int{2, 5} {
		for disperse, planes := range []imgio.Planes{imgio.Frames, imgio.Bands} {
			img := waves(40, 24, frames, 1.5, 0.5)
			img.Planes = planes
			p, psnr := inversetest.Snapshot[float64](t, img, disperse, nil)
			x, out := solve(t, p, 0, method.Limits{Tol: 1e-4, MaxIter: 20000}, status.Converged)
			linear := make([]float64, len(x))
			if p.Linear(linear); out.Gap == 0 || psnr(x) < psnr(linear)+6 {
				t.Errorf("%d %s: %.1f dB with a gap of %v, and %.1f dB linearly", frames, planes, psnr(x), out.Gap, psnr(linear))
			}
		}
	}
}
