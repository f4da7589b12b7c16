package dwt

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A function is one vector of a basis. It is zero but for values, from start on.
type function struct {
	start  int
	values []float64
}

func (f function) end() int { return f.start + len(f.values) }

func (f function) at(i int) float64 {
	if i < f.start || i >= f.end() {
		return 0
	}
	return f.values[i-f.start]
}

// A rim holds the functions, in order of place, that complete the basis at one end.
type rim struct{ lows, highs []function }

// An interval is one level along one axis, for p vanishing moments: an orthonormal
// basis of n samples, in the manner of Cohen, Daubechies and Vial.
//
// The plain filters fill the middle. They stay p or p+1 samples from each end,
// and so never touch the averages of an earlier level's rims. What they leave at
// an end is split into p averages, which hold all there is of the polynomials
// below degree p, and details, which therefore vanish on them. An axis too short
// for two rims is a single one.
type interval struct {
	n           int
	left, right rim
	low, high   []float64 // the plain filters
	// The middle has that many pairs of an average and a detail, from sample first on.
	first, pairs int
}

func (v *interval) lows() int { return len(v.left.lows) + v.pairs + len(v.right.lows) }

func (v *interval) lowAt(i int) function  { return v.pick(i, v.left.lows, v.low, v.right.lows) }
func (v *interval) highAt(i int) function { return v.pick(i, v.left.highs, v.high, v.right.highs) }

func (v *interval) pick(i int, left []function, taps []float64, right []function) function {
	switch j := i - len(left); {
	case j < 0:
		return left[i]
	case j < v.pairs:
		return function{v.first + 2*j, taps}
	default:
		return right[j-v.pairs]
	}
}

// newIntervals returns the levels of an axis. The last has a single sample.
func newIntervals(filter Filter, n, shift int) (levels []*interval) {
	low, high := filter.taps()
	for p := filter.moments; ; shift >>= 1 {
		v := &interval{n: n, low: low, high: high}
		if n < 6*p {
			v.left = v.newRim(polynomials(levels, 0, n, (n+1)/2), 0, n)
		} else {
			v.first = p + 1 - shift&1
			v.pairs = (n - v.first - 3*p + 2) / 2
			end, start := v.first+2*(p-1), v.first+2*v.pairs
			v.left = v.newRim(polynomials(levels, 0, end, p), 0, end-(p-1))
			v.right = v.newRim(polynomials(levels, start, n, p), start, n-start-(p-1))
		}
		if levels = append(levels, v); n == 1 {
			return levels
		}
		n = v.lows()
	}
}

// polynomials returns, in rising degree, a column for each of count polynomials of
// the pixels: its averages from index from up to index to, after those levels.
func polynomials(levels []*interval, from, to, count int) *mat.Dense {
	out := mat.NewDense(to-from, count, nil)
	if len(levels) == 0 {
		// Chebyshev's on just these pixels are far from dependent.
		out.Apply(func(i, degree int, _ float64) float64 {
			return math.Cos(float64(degree) * math.Acos(float64(2*i+1)/float64(to-from)-1))
		}, out)
		return out
	}
	v := levels[len(levels)-1]
	start := v.lowAt(from).start
	finer := polynomials(levels[:len(levels)-1], start, v.lowAt(to-1).end(), count)
	for i := from; i < to; i++ {
		f := v.lowAt(i)
		for k, weight := range f.values {
			floats.AddScaled(out.RawRowView(i-from), weight, finer.RawRowView(f.start+k-start))
		}
	}
	return out
}

// newRim returns size functions that are orthogonal to the middle. Their averages
// span the projections of the columns of smooth, whose first row is sample start.
func (v *interval) newRim(smooth *mat.Dense, start, size int) (r rim) {
	samples, lows := smooth.Dims()
	middle, column := mat.NewSymDense(samples, nil), mat.NewVecDense(samples, nil)
	for j := max(0, (start-v.first-len(v.low))/2); j < v.pairs && v.first+2*j < start+samples; j++ {
		for _, f := range []function{{v.first + 2*j, v.low}, {v.first + 2*j, v.high}} {
			for i := range samples {
				column.SetVec(i, f.at(start+i))
			}
			middle.SymRankOne(middle, 1, column)
		}
	}
	// On these samples the middle's projector is still a projector.
	space := eigenvectors(middle).Slice(0, samples, 0, size)

	var projected, turn, basis mat.Dense
	var qr mat.QR
	projected.Mul(space.T(), smooth)
	qr.Factorize(&projected)
	qr.QTo(&turn)
	basis.Mul(space, &turn)

	constant := mat.Col(nil, 0, smooth)
	r.lows = localise(basis.Slice(0, samples, 0, lows), start)
	for _, f := range r.lows {
		floats.Scale(math.Copysign(1, floats.Dot(f.values, constant)), f.values)
	}
	if size > lows {
		r.highs = localise(basis.Slice(0, samples, lows, size), start)
	}
	return r
}

// localise returns the orthonormal basis of the columns' span whose functions are
// narrowest, so that an edge touches few: the eigenvectors of position.
func localise(columns mat.Matrix, start int) (functions []function) {
	var scaled, narrow mat.Dense
	var position mat.SymDense
	scaled.Apply(func(_, sample int, v float64) float64 { return v * math.Sqrt(float64(sample)) }, columns.T())
	position.SymOuterK(1, &scaled)
	narrow.Mul(columns, eigenvectors(&position))
	for j := range position.SymmetricDim() {
		functions = append(functions, function{start, mat.Col(nil, j, &narrow)})
	}
	return functions
}

// eigenvectors returns them as columns, by rising eigenvalue.
func eigenvectors(a mat.Symmetric) *mat.Dense {
	var eigen mat.EigenSym
	var vectors mat.Dense
	if !eigen.Factorize(a, true) {
		panic("dwt: no eigenvectors")
	}
	eigen.VectorsTo(&vectors)
	return &vectors
}
