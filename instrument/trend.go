package instrument

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// A fault is certain from this many standard errors, and worth a warning from the lower number.
const (
	certain  = 10
	doubtful = 7.5
)

// rounding is the share of the largest reading below which a trend may be the rounding in a file.
const rounding = 2e-6

// A trend is a polynomial in time, as a sum of Chebyshev terms.
type trend struct {
	coefficients []float64
	// level and drift are how many standard errors the first term, and the others together, stand out by.
	level, drift float64
	// deviation is that of the values about the trend.
	deviation float64
}

// maxDegree lets a trend follow a warm-up or five slow swings.
func maxDegree(readings int) int { return min(24, readings/24) }

// timeOf spreads the readings over −1 to 1.
func timeOf(i, readings int) float64 { return 2*float64(i)/float64(readings-1) - 1 }

// chebyshev returns the terms up to a degree at the times, each times the scale.
func chebyshev(times, scale []float64, degree int) [][]float64 {
	terms := [][]float64{slices.Clone(scale), floats.MulTo(make([]float64, len(times)), times, scale)}
	for k := 2; k <= degree; k++ {
		term := floats.MulTo(make([]float64, len(times)), times, terms[k-1])
		vec.Combine(term, 2, term, -1, terms[k-2])
		terms = append(terms, term)
	}
	return terms[:degree+1]
}

// curve returns the trend at each reading.
func (t trend) curve(readings int) []float64 {
	values := make([]float64, readings)
	for i := range values {
		time := timeOf(i, readings)
		before, term := time, 1.0
		for _, c := range t.coefficients {
			values[i] += c * term
			before, term = term, 2*time*term-before
		}
	}
	return values
}

// A basis is a list of orthonormal vectors.
type basis [][]float64

// remove takes out of v its part in the basis, and returns that part's coordinates.
func (b basis) remove(v []float64) []float64 {
	coordinates := make([]float64, len(b))
	for k, q := range b {
		coordinates[k] = vec.Dot(q, v)
		vec.AddScaled(v, v, -coordinates[k], q)
	}
	return coordinates
}

// extend adds what is new in v, which it keeps, unless that is shorter than least.
// It returns the coordinates of v in the new basis.
func (b *basis) extend(v []float64, least float64) []float64 {
	coordinates := b.remove(v)
	if norm := vec.Norm2(v); norm > least {
		vec.Scale(v, 1/norm, v)
		*b, coordinates = append(*b, v), append(coordinates, norm)
	}
	return coordinates
}

// A regression fits values by the first of some terms.
type regression struct {
	basis basis
	terms [][]float64 // in the basis: the columns of a triangle
}

// newRegression uses up the terms, and stops at one that the earlier ones already give.
func newRegression(terms [][]float64) regression {
	var r regression
	for k, term := range terms {
		coordinates := r.basis.extend(term, 1e-9*vec.Norm2(term))
		if len(coordinates) == k {
			break
		}
		r.terms = append(r.terms, coordinates)
	}
	return r
}

// fit takes the first term and as many more as stand out from the rest of y, which has
// lost that many degrees of freedom already. Errors count as at least floor.
func (r regression) fit(y []float64, lost int, floor float64) trend {
	rest := slices.Clone(y)
	z := r.basis.remove(rest)
	deviation := max(vec.Norm2(rest)/math.Sqrt(float64(len(y)-lost-len(z))), floor)
	const price = 9 // of a further term, in squared standard errors
	t, count := trend{level: math.Abs(z[0]) / deviation, deviation: deviation}, 1
	var gain, best float64
	for k := 1; k < len(z); k++ {
		if gain += z[k]*z[k]/(deviation*deviation) - price; gain > best {
			best, count, t.drift = gain, k+1, math.Sqrt(gain+price)
		}
	}
	t.coefficients = z[:count]
	for k := count - 1; k >= 0; k-- {
		z[k] /= r.terms[k][k]
		vec.AddScaled(z[:k], z[:k], -z[k], r.terms[k])
	}
	return t
}

// fitWeighted fits a trend to readings whose weights are the inverses of their variances.
func fitWeighted(y, weights []float64, degree int) trend {
	bins := min(len(y), 256)
	sums, times, roots := make([]float64, bins), make([]float64, bins), make([]float64, bins)
	for i, w := range weights {
		b := i * bins / len(y)
		sums[b], times[b], roots[b] = sums[b]+w*y[i], times[b]+w*timeOf(i, len(y)), roots[b]+w
	}
	for b, w := range roots {
		roots[b] = math.Sqrt(w)
		sums[b], times[b] = sums[b]/roots[b], times[b]/w
	}
	return newRegression(chebyshev(times, roots, degree)).fit(sums, 0, 0.5)
}

// fitRobustly fits a trend that a few wild readings do not sway. Readings of one class have
// about the same variance, and those of none do not count. It also returns their weights.
func fitRobustly(y []float64, classes [][]int, degree int, floor float64) (t trend, weights []float64) {
	baseline := slices.Repeat([]float64{quantile(y, 0.5)}, len(y))
	weights = slices.Repeat([]float64{1e-30}, len(y))
	for range 4 {
		vec.Sub(baseline, y, baseline)
		for _, class := range classes {
			scale := max(typicalSize(gather(baseline, class)), floor)
			for _, i := range class {
				excess := max(math.Abs(baseline[i])/(2.5*scale), 1)
				weights[i] = 1 / (scale * scale * excess * excess)
			}
		}
		t = fitWeighted(y, weights, degree)
		baseline = t.curve(len(y))
	}
	return t, weights
}

// typicalSize is the standard deviation about zero, as estimated from the smaller four
// fifths. The median would be zero for the many scenes that are symmetric.
func typicalSize(values []float64) float64 { return quantile(distances(values, 0), 0.8) / 1.2816 }
