package inverse

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
)

// Contrast is the standard deviation that Normalise gives an image: that of a
// typical 8-bit photograph. Methods can so state their thresholds in grey levels.
const Contrast = 50

// Units relate a normalised problem to the image and its readings.
type Units struct {
	// A sample of plane c is Offsets[c] + Level times its normalised value.
	// Level is 0 if a constant image explains the readings.
	Offsets []float64
	Level   float64
	// Gain is the median gain. Residuals and noise are in units of Level·Gain.
	Gain float64
}

// Reading returns the size, in the readings' units, of a normalised residual of 1.
func (u Units) Reading() float64 { return u.Level * u.Gain }

// Restore sets dst to the image x in its own units.
func Restore[T simd.Float](u Units, dst []float64, x []T, team *par.Team) {
	n := len(x) / len(u.Offsets)
	for c, offset := range u.Offsets {
		team.Ranges(n, func(lo, hi int) {
			part := dst[c*n+lo : c*n+hi]
			for i, v := range x[c*n+lo : c*n+hi] {
				part[i] = offset + u.Level*float64(v)
			}
		})
	}
}

// Normalise returns the problem of the image with its mean removed and its
// standard deviation scaled to Contrast, both estimated from the readings alone.
// Recovery then behaves alike in all units, and float32 suffices even for faint
// detail on a large pedestal. The noise, and lo and hi, which bound the pixels,
// are in the image's own units. The problem is nil if the units' Level is 0.
func Normalise[T simd.Float](sys *sensing.System, noise, lo, hi float64, team *par.Team) (*Problem[T], Units) {
	if sys.Setup.Kind.Coils {
		return normaliseScan[T](sys, noise, team)
	}
	raw := Raw(sys, team)
	units := Units{Gain: 1}
	if raw.Gains != nil {
		units.Gain = slices.Sorted(slices.Values(raw.Gains))[len(raw.Gains)/2]
		floats.Scale(1/units.Gain, raw.Gains)
	}
	var exact bool
	if units.Offsets, exact = Centre(raw, lo, hi); exact {
		return nil, units
	}
	p := newProblem[T](sys, team)
	share := capturedShare(p)
	units.Level = deviation(raw, noise/units.Gain, share) / Contrast
	p.Joint = join(raw, noise/units.Gain)
	floats.Scale(1/units.Level, raw.Y)
	vec.Convert(p.Y, raw.Y)
	vec.Convert(p.Gains, raw.Gains)
	p.Noise = noise / units.Reading()
	p.Flat = isFlat(raw, share)
	for c, offset := range units.Offsets {
		p.Lo[c], p.Hi[c] = (lo-offset)/units.Level, (hi-offset)/units.Level
	}
	return p, units
}

// Centre subtracts from each block's readings those of the constant image that
// fits them best. It returns each plane's constant, and whether nothing but rounding is
// left. Where the sensing is blind to a constant, it takes the middle of the pixel
// range from lo to hi, or 0. A complex image has no mean worth removing.
func Centre(p *Problem[float64], lo, hi float64) (means []float64, exact bool) {
	before := vec.NormInf(p.Y)
	if p.System.Setup.Meaning == sensing.Complex {
		return make([]float64, p.Channels), before == 0
	}
	var ones, response, weighted []float64
	samples := p.Width * p.Height * p.Span()
	for b, channel := range p.System.Channels {
		switch {
		case b > 0 && channel.SameRows(p.System.Channels[b-1]):
		case p.System.Setup.Kind.MeanFirst && channel.Rows != nil:
			if response = nil; channel.Rows[0] == 0 {
				response = []float64{math.Sqrt(float64(samples))} // and then zeros
			}
			weighted = response
		default:
			if ones == nil {
				ones = slices.Repeat([]float64{1}, samples)
			}
			p.ApplyBlock(p.misfit, ones, b)
			response = p.Part(p.misfit, b)
			if weighted = response; p.Gains != nil {
				weighted = floats.MulTo(make([]float64, len(response)), response, p.Part(p.Gains, b))
				floats.Mul(weighted, p.Part(p.Gains, b))
			}
		}
		y, mean := p.Part(p.Y, b)[:len(response)], 0.0
		if vec.SumSquares(response) > 1e-12*float64(samples) {
			mean = vec.Dot(weighted, y) / vec.Dot(weighted, response)
		} else if !math.IsInf(hi-lo, 0) {
			mean = (lo + hi) / 2
		}
		vec.AddScaled(y, y, -mean, response)
		means = append(means, slices.Repeat([]float64{mean}, p.Span())...)
	}
	return means, vec.NormInf(p.Y) <= 1e-12*before
}

// capturedShare returns the share of a photograph's energy about its mean that
// the readings can be expected to hold: near 1 if the sensing prefers low
// frequencies, near the ratio if not. It measures a stand-in for a photograph,
// built from a random walk along each axis.
func capturedShare[T simd.Float](p *Problem[T]) float64 {
	rng := seeded.New(0, seeded.Probe)
	across, down := walk(p.Width, rng), walk(p.Height, rng)
	probe := huge.Scratch[T](p.Span() * p.Height * p.Width)
	p.Team.Do(p.Span()*p.Height, func(_, j int) {
		row, v := probe[j*p.Width:(j+1)*p.Width], down[j%p.Height]
		for i, u := range across {
			row[i] = T(u + v + u*v)
		}
	})
	energy := vec.SumSquares(probe)
	if energy == 0 {
		return 1
	}
	p.ApplyBlock(p.misfit, probe, 0)
	least := p.Ratio
	if !p.OrthonormalRows() {
		least /= 16 // its gains may lie well below its norm
	}
	return max(least, vec.SumSquares(p.Part(p.misfit, 0))/energy)
}

func isFlat(p *Problem[float64], share float64) bool { return share < (1+p.Ratio)/2 && p.Ratio < 1 }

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
	return spread(floats.Norm(y, 2), noise, m, share*float64(n))
}

// spread returns the root mean square of the samples whose energy m noisy readings of that norm hold.
func spread(norm, noise float64, m int, samples float64) float64 {
	noisy := noise * math.Sqrt(float64(m)) / norm
	return norm * math.Sqrt(max(1-noisy*noisy, 0.1)/samples)
}
