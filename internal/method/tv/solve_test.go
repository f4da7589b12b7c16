package tv

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
	"github.com/parnes-cs/parnes/internal/sensing/inverse/inversetest"
	"github.com/parnes-cs/parnes/samples"
)

// crop returns the middle of a sample image.
func crop(t testing.TB, name string, width, height int) *imgio.Image {
	t.Helper()
	img, err := samples.Load(name)
	if err != nil {
		t.Fatal(err)
	}
	part := &imgio.Image{Width: width, Height: height, Channels: img.Channels, Depth: img.Depth, Peak: img.Peak}
	for c := range img.Channels {
		for y := range height {
			part.Pix = append(part.Pix, img.Plane(c)[((img.Height-height)/2+y)*img.Width+(img.Width-width)/2:][:width]...)
		}
	}
	return part
}

// stark returns a black and white image, on which the pixel range binds.
func stark(t testing.TB) *imgio.Image {
	img := crop(t, "text", 48, 40)
	for i, v := range img.Pix {
		img.Pix[i] = 255 * math.Floor(min(v/120, 1))
	}
	return img
}

func solve[T simd.Float](t testing.TB, p *inverse.Problem[T], sigma float64, lim method.Limits, want status.Status,
) ([]T, method.Outcome) {
	t.Helper()
	_, n := p.Dims()
	x := make([]T, n)
	out, err := Solve(t.Context(), p, x, sigma, lim)
	if err != nil || out.Status != want {
		t.Fatalf("got %+v and error %v, want %s", out, err, want)
	}
	if r := p.Residual(x); !(r <= sigma+max(64*simd.Epsilon[T](), 1e-11)*vec.Norm2(p.Y)) {
		t.Fatalf("the residual is %v, above %v", r, sigma)
	}
	return x, out
}

// objective is the package comment's formula, with an explicit change of colours.
func objective[T simd.Float](p *inverse.Problem[T], x []T) (sum float64) {
	const lumaWeight = 0.35
	mix, kappa := [][]float64{{1}}, float64(rangePenalty)
	if p.Channels == 3 {
		mix, kappa = slices.Clone(inverse.Opponent), kappa*lumaWeight*inverse.Opponent[0][0]
		mix[0] = slices.Repeat([]float64{lumaWeight * mix[0][0]}, 3)
	}
	at := func(weights []float64, i, j int) (v float64) {
		for c := range p.Channels {
			v += weights[c] * float64(p.Plane(x, c)[min(max(j, 0), p.Height-1)*p.Width+min(max(i, 0), p.Width-1)])
		}
		return v
	}
	for pixel := range p.Width * p.Height {
		i, j, norm := pixel%p.Width, pixel/p.Width, 0.0
		for c, weights := range mix {
			for _, to := range [][2]int{{i - 1, j}, {i + 1, j}, {i, j - 1}, {i, j + 1}} {
				norm = math.Hypot(norm, at(weights, to[0], to[1])-at(weights, i, j))
			}
			v := float64(p.Plane(x, c)[pixel])
			sum += kappa * max(0, v-p.Hi[c], p.Lo[c]-v)
		}
		sum += norm
	}
	return sum
}

func TestNoNearbyImageThatFitsIsBetter(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, name := range []string{"camera", "astronaut"} {
		for _, size := range [][2]int{{2, 3}, {1, 23}, {23, 1}, {7, 5}, {67, 3}} {
			for _, sigma := range []float64{0, 10} {
				p, _ := inversetest.Problem[float64](t, crop(t, name, size[0], size[1]),
					sensing.Setup{Kind: sensing.Scrambled}, 0.5, 0, nil)
				x, _ := solve(t, p, sigma, method.Limits{Tol: 1e-6, MaxIter: 100000}, status.Converged)
				best, near := objective(p, x), make([]float64, len(x))
				for range 100 {
					copy(near, x)
					near[rng.IntN(len(x))] += 0.05 * rng.NormFloat64()
					if p.Project(near, sigma); objective(p, near) < best*(1-2e-6) {
						t.Fatalf("%s %v, σ = %v: %v is less than the solution's %v", name, size, sigma, objective(p, near), best)
					}
				}
			}
		}
	}
}

func TestConvergedIsWithinTheToleranceOfTheOptimum(t *testing.T) {
	for i, img := range []*imgio.Image{crop(t, "camera", 70, 45), crop(t, "chelsea", 32, 32), stark(t)} {
		for _, kind := range []*sensing.Kind{sensing.DCT, sensing.Scrambled, sensing.HaarDCT} {
			p, _ := inversetest.Problem[float32](t, img, sensing.Setup{Kind: kind}, 0.2, 0, nil)
			x, _ := solve(t, p, 0, method.Limits{Tol: 2e-4}, status.Converged)
			best := objective(p, x)
			for _, tol := range []float64{0.02, 0.002} {
				x, out := solve(t, p, 0, method.Limits{Tol: tol}, status.Converged)
				if excess := objective(p, x)/best - 1; excess > tol || excess < -2e-4 || out.Gap > tol {
					t.Errorf("image %d, %s: %v above the optimum with gap %v at tolerance %v", i, kind, excess, out.Gap, tol)
				}
			}
		}
	}
}

// The gap closes only if the strips' differences and their adjoint agree.
func TestStripsJoinWithoutSeams(t *testing.T) {
	for _, name := range []string{"camera", "astronaut"} {
		p, _ := inversetest.Problem[float32](t, crop(t, name, 500, 65), sensing.Setup{Kind: sensing.DCT}, 0.5, 0, nil)
		x, _ := solve(t, p, 0, method.Limits{Tol: 2e-3}, status.Converged)
		s := newState(p, x)
		s.certify()
		var sum float64
		for _, part := range s.sums {
			sum += part.variation + s.kappa()*part.outside
		}
		if want := objective(p, x); len(s.sums) != 3 || math.Abs(sum/want-1) > 1e-5 {
			t.Errorf("%s: %d strips add up to %v, want 3 and %v", name, len(s.sums), sum, want)
		}
	}
}

func TestThePixelRangeHoldsAndHelps(t *testing.T) {
	p, psnr := inversetest.Problem[float32](t, stark(t), sensing.Setup{Kind: sensing.Scrambled}, 0.25, 0, nil)
	lo, hi := p.Lo[0], p.Hi[0]
	outside := func(x []float32) float64 {
		return max(lo-float64(slices.Min(x)), float64(slices.Max(x))-hi) / (hi - lo)
	}
	bounded, _ := solve(t, p, 0, method.Limits{Tol: 1e-3}, status.Converged)
	p.Lo[0], p.Hi[0] = math.Inf(-1), math.Inf(1)
	free, _ := solve(t, p, 0, method.Limits{Tol: 1e-3}, status.Converged)
	if outside(bounded) > 1e-3 || outside(free) < 0.01 || psnr(bounded) < psnr(free) {
		t.Errorf("with the range: %v outside, %.2f dB; without: %v, %.2f dB", outside(bounded),
			psnr(bounded), outside(free), psnr(free))
	}
}

func TestMeasurementsWinOverARangeThatDisagrees(t *testing.T) {
	for _, bounds := range [][2]float64{{-10, 10}, {20, 300}, {math.Inf(-1), -5}} {
		p, _ := inversetest.Problem[float32](t, crop(t, "camera", 40, 40), sensing.Setup{Kind: sensing.DCT}, 0.3, 0, nil)
		p.Lo[0], p.Hi[0] = bounds[0], bounds[1]
		solve(t, p, 1, method.Limits{MaxIter: 500}, status.Converged)
	}
}

func TestALooseBoundGivesAConstantImage(t *testing.T) {
	p, _ := inversetest.Problem[float32](t, crop(t, "camera", 20, 20), sensing.Setup{Kind: sensing.DCT}, 0.3, 0, nil)
	for _, lo := range []float64{-100, 5} {
		p.Lo[0] = lo
		x, _ := solve(t, p, 2*vec.Norm2(p.Y), method.Limits{}, status.Converged)
		if least, most := float64(slices.Min(x)), float64(slices.Max(x)); most-least > 0.1 || least < lo-0.01 {
			t.Errorf("above %v: pixels from %v to %v", lo, least, most)
		}
	}
}

func TestASinglePixel(t *testing.T) {
	sys, err := sensing.Reduce(t.Context(), sensing.Setup{Kind: sensing.DCT, Width: 1, Height: 1},
		[][]int32{{0}}, [][]float64{{7}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	if x, _ := solve(t, inverse.Raw(sys, nil), 0, method.Limits{}, status.Converged); math.Abs(x[0]-7) > 1e-12 {
		t.Errorf("got %v, want 7", x[0])
	}
}

func TestLimitsAndFaultsEndTheSolve(t *testing.T) {
	p, _ := inversetest.Problem[float32](t, crop(t, "camera", 40, 40), sensing.Setup{Kind: sensing.Scrambled}, 0.1, 0, nil)
	x, out := solve(t, p, 5, method.Limits{MaxIter: 7}, status.IterationLimit)
	if out.Iterations != 7 {
		t.Errorf("%d iterations, want 7", out.Iterations)
	}
	solve(t, p, 5, method.Limits{Deadline: time.Now().Add(-time.Second)}, status.TimeLimit)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := Solve(ctx, p, x, 0, method.Limits{Progress: func(float64) { cancel() }}); !errors.Is(err,
		context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
	p.Y[3] = float32(math.NaN())
	if _, err := Solve(t.Context(), p, x, 0, method.Limits{}); !errors.Is(err, errNotFinite) {
		t.Errorf("with a NaN reading: %v", err)
	}
}

func TestATeamChangesNothingAndIterationsDoNotAllocate(t *testing.T) {
	team := par.New(4)
	defer team.Close()
	var images [2][]float32
	for i, team := range []*par.Team{nil, team} {
		p, _ := inversetest.Problem[float32](t, crop(t, "chelsea", 403, 130), sensing.Setup{Kind: sensing.DCT}, 0.2, 0, team)
		images[i], _ = solve(t, p, 30, method.Limits{MaxIter: 8}, status.IterationLimit)
		s := newState(p, slices.Clone(images[i]))
		s.tau, s.rho = 1, 1
		if allocs := testing.AllocsPerRun(2, func() { s.iterate(30); s.certify() }); allocs != 0 {
			t.Errorf("%v allocations", allocs)
		}
	}
	if !slices.Equal(images[0], images[1]) {
		t.Error("the image depends on the team")
	}
}

func BenchmarkIteration(b *testing.B) {
	for _, name := range []string{"camera", "astronaut"} {
		p, _ := inversetest.Problem[float32](b, crop(b, name, 512, 512), sensing.Setup{Kind: sensing.DCT}, 0.25, 0, nil)
		x, _ := solve(b, p, 0, method.Limits{}, status.Converged)
		s := newState(p, x)
		s.tau, s.rho = firstStep, relaxation
		b.Run(fmt.Sprintf("512x512x%d", p.Channels), func(b *testing.B) {
			for b.Loop() {
				s.iterate(0)
			}
		})
	}
}
