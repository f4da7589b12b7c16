package inverse

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
)

// Contrast is the standard deviation that Normalise gives an image: that of a
// typical 8-bit photograph. Methods can so state their thresholds in grey levels.
const Contrast = 50

// A Frame holds the units of a normalised problem.
type Frame struct {
	// A sample of channel c is Offsets[c] + Level times its normalised value.
	// Level is 0 if a constant image explains the readings.
	Offsets []float64
	Level   float64
	// Gain is the median gain. Residuals and noise are in units of Level·Gain.
	Gain float64
}

// Unit returns the size, in the readings' units, of a normalised residual of 1.
func (f Frame) Unit() float64 { return f.Level * f.Gain }

// Restore sets dst to the image x in its own units.
func Restore[T simd.Float](f Frame, dst []float64, x []T, team *par.Team) {
	n := len(x) / len(f.Offsets)
	for c, offset := range f.Offsets {
		team.Ranges(n, func(lo, hi int) {
			part := dst[c*n+lo : c*n+hi]
			for i, v := range x[c*n+lo : c*n+hi] {
				part[i] = offset + f.Level*float64(v)
			}
		})
	}
}

// Normalise returns the problem of the image with its mean removed and its
// standard deviation scaled to Contrast, both estimated from the readings alone.
// Recovery then behaves alike in all units, and float32 suffices even for faint
// detail on a large pedestal. The noise, and lo and hi, which bound the pixels,
// are in the image's own units. The problem is nil if the frame's Level is 0.
func Normalise[T simd.Float](sys *sensing.System, noise, lo, hi float64, team *par.Team) (*Problem[T], Frame) {
	raw := Raw(sys, team)
	frame := Frame{Gain: 1}
	if raw.Gains != nil {
		frame.Gain = slices.Sorted(slices.Values(raw.Gains))[len(raw.Gains)/2]
		floats.Scale(1/frame.Gain, raw.Gains)
	}
	var exact bool
	if frame.Offsets, exact = Centre(raw, lo, hi); exact {
		return nil, frame
	}
	share := capturedShare(raw)
	frame.Level = deviation(raw, noise/frame.Gain, share) / Contrast

	p := newProblem[T](sys, team)
	floats.Scale(1/frame.Level, raw.Y)
	vec.Convert(p.Y, raw.Y)
	vec.Convert(p.Gains, raw.Gains)
	p.Noise = noise / frame.Unit()
	p.Flat = share < (1+p.Ratio)/2 && p.Ratio < 1
	for c, offset := range frame.Offsets {
		p.Lo[c], p.Hi[c] = (lo-offset)/frame.Level, (hi-offset)/frame.Level
	}
	return p, frame
}

// Centre subtracts from each channel's readings those of the constant image that
// fits them best. It returns the constants, and whether nothing but rounding is
// left. Where the sensing is blind to a constant, it takes the middle of the pixel
// range from lo to hi, or 0.
func Centre(p *Problem[float64], lo, hi float64) (means []float64, exact bool) {
	before := vec.NormInf(p.Y)
	ones := p.update.step
	p.Team.Ranges(len(ones), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			ones[i] = 1
		}
	})
	means = make([]float64, p.Channels)
	for c := range means {
		p.ApplyChannel(p.misfit, ones, c)
		y, response := p.Part(p.Y, c), p.Part(p.misfit, c)
		weighted := response
		if p.Gains != nil {
			weighted = floats.MulTo(make([]float64, len(y)), response, p.Part(p.Gains, c))
			floats.Mul(weighted, p.Part(p.Gains, c))
		}
		if vec.SumSquares(response) > 1e-12*float64(len(ones)) {
			means[c] = vec.Dot(weighted, y) / vec.Dot(weighted, response)
		} else if !math.IsInf(hi-lo, 0) {
			means[c] = (lo + hi) / 2
		}
		vec.AddScaled(y, y, -means[c], response)
	}
	return means, vec.NormInf(p.Y) <= 1e-12*before
}

// capturedShare returns the share of a photograph's energy about its mean that
// the readings can be expected to hold: near 1 if the sensing prefers low
// frequencies, near the ratio if not. It measures a stand-in for a photograph,
// built from a random walk along each axis.
func capturedShare(p *Problem[float64]) float64 {
	rng := seeded.New(0, seeded.Probe)
	across, down := walk(p.Width, rng), walk(p.Height, rng)
	probe := p.update.step
	p.Team.Do(p.Height, func(_, j int) {
		row, v := probe[j*p.Width:(j+1)*p.Width], down[j]
		for i, u := range across {
			row[i] = u + v + u*v
		}
	})
	energy := vec.SumSquares(probe)
	if energy == 0 {
		return 1
	}
	p.ApplyChannel(p.misfit, probe, 0)
	return max(p.Ratio, vec.SumSquares(p.Part(p.misfit, 0))/energy)
}

// walk returns a random walk with mean 0 and, unless n is 1, variance 1.
func walk(n int, rng *seeded.Generator) []float64 {
	w := make([]float64, n)
	for i := 1; i < n; i++ {
		w[i] = w[i-1] + rng.Normal()
	}
	floats.AddConst(-floats.Sum(w)/float64(n), w)
	if n > 1 {
		floats.Scale(math.Sqrt(float64(n))/floats.Norm(w, 2), w)
	}
	return w
}

// deviation estimates the standard deviation of the centred image.
func deviation(p *Problem[float64], noise, share float64) float64 {
	y := p.Y
	if p.Gains != nil {
		// A reading of small gain is mostly amplified noise.
		y = p.misfit
		for i, gain := range p.Gains {
			y[i] = min(gain, 1) * p.Y[i]
		}
	}
	m, n := p.Dims()
	norm := floats.Norm(y, 2)
	noisy := noise * math.Sqrt(float64(m)) / norm
	return norm * math.Sqrt(max(1-noisy*noisy, 0.1)/(share*float64(n)))
}
