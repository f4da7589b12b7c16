package instrument

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/compact"
	"github.com/parnes-cs/parnes/internal/transform/dct"
	"github.com/parnes-cs/parnes/measure"
)

// decodeMatrix changes the matrix to the patterns that the decoded readings are of.
func (im *importer) decodeMatrix() {
	a := sensing.Of(im.m).Matrix
	peak, hasNegatives := matrixRange(a)
	switch {
	case im.Encoding == Pairs && !hasNegatives: // a mask less its complement
		setMatrix(im.m, a.Map(func(v float64) float64 { return 2*v - peak }))
	case im.Encoding == Binary && hasNegatives:
		setMatrix(im.m, a.Map(func(v float64) float64 { return 0.5/peak*v + 0.5 }))
	}
}

func matrixRange(a *compact.Matrix) (peak float64, hasNegatives bool) {
	lo, _ := a.Range()
	return a.Peak(), lo < 0
}

// setMatrix replaces the matrix, and keeps its form.
func setMatrix(m *measure.Measurements, a *compact.Matrix) {
	if m.Matrix != nil {
		m.Matrix = a.Dense()
	} else {
		m.CompactMatrix = a
	}
}

// keepMatrixRows keeps the rows with those indices.
func keepMatrixRows(m *measure.Measurements, kept []int) {
	setMatrix(m, sensing.Of(m).Matrix.Pick(kept))
}

// A coarseModel holds what smooth scenes can read through a matrix. Fine detail adds to
// each reading of scattered patterns as noise does, so anything else that the model leaves
// is a fault.
type coarseModel struct {
	basis basis
	// contrasts holds each pattern's deviation from its own mean.
	contrasts []float64
}

// newCoarseModel returns nil for patterns that each cover little of the image.
func newCoarseModel(ctx context.Context, m *measure.Measurements) *coarseModel {
	a := sensing.Of(m).Matrix
	rows, pixels := a.Dims()
	down := min(m.Height, max(1, int(math.Sqrt(float64(min(rows/4, 256)*m.Height)/float64(m.Width)))), rows/4)
	across := min(m.Width, max(1, min(rows/4, 256)/down))
	responses := make([][]float64, across*down)
	for k := range responses {
		responses[k] = make([]float64, rows)
	}
	plan, spectrum := dct.NewPlan2D[float64](m.Width, m.Height, nil), make([]float64, pixels)
	model, covered := &coarseModel{contrasts: make([]float64, rows)}, make([]float64, rows)
	pattern := make([]float64, pixels)
	for i := 0; i < rows && ctx.Err() == nil; i++ {
		plan.Forward(spectrum, a.Row(pattern, i))
		for k := range responses {
			responses[k][i] = spectrum[k/across*m.Width+k%across]
		}
		model.contrasts[i] = vec.Norm2(spectrum[1:])
		if norm := vec.Norm2(pattern); norm > 0 {
			covered[i] = math.Pow(vec.Norm1(pattern)/norm, 2)
		}
	}
	if median(covered) < max(32, float64(pixels)/50) {
		return nil
	}
	least := 1e-6 * floats.Max(model.contrasts)
	for k := 0; k < len(responses) && ctx.Err() == nil; k++ {
		model.basis.extend(responses[k], least)
	}
	return model
}

func (im *importer) examineMatrix(ctx context.Context, raw [][]float64, best int) error {
	im.checkSaturation(raw[best])
	if im.m.Block > 0 {
		im.decode(raw)
		im.checkBlockOrientation(im.m.Y[best])
		return nil
	}
	im.decode(raw)
	model := newCoarseModel(ctx, im.m)
	if model == nil {
		return ctx.Err()
	}
	count := len(im.m.Y[0])
	times, ones := make([]float64, count), slices.Repeat([]float64{1}, count)
	for i := range times {
		times[i] = timeOf(i, count)
	}
	terms := chebyshev(times, ones, maxDegree(count))
	all := slices.Clone(model.basis)
	for _, term := range terms {
		all.extend(slices.Clone(term), 1e-6)
	}
	trends := model.trends(terms)
	return eachPlane(ctx, im.m.Y, func(p int, y []float64) {
		wild, mended := model.findWild(y, all)
		if wild != nil && im.curesWild(p, len(wild), slices.Min(wild), count) {
			copy(y, mended)
		} else {
			wild = nil
		}
		im.correctTrend(p, y, mended, model, trends)
		for _, i := range wild {
			im.reject(y, i, y[i])
		}
	})
}

// findWild returns the readings that are far from what the others predict in the basis,
// and all readings with those replaced by their predictions.
func (c *coarseModel) findWild(y []float64, all basis) (wild []int, mended []float64) {
	freedom := slices.Repeat([]float64{1}, len(y)) // 1 less the leverage
	for _, q := range all {
		for i, v := range q {
			freedom[i] -= v * v
		}
	}
	usual, rest, sizes := 2*median(c.contrasts), make([]float64, len(y)), make([]float64, len(y))
	mended = slices.Clone(y)
	for range 30 {
		copy(rest, mended)
		all.remove(rest)
		for i, r := range rest {
			sizes[i] = math.Abs(r) / math.Sqrt(max(freedom[i], 1e-9))
		}
		// The largest go first, as each spills into the others' predictions.
		deviation := max(1.4826*quantile(sizes, 0.5), rounding*vec.NormInf(mended))
		candidate := func(i int) bool { return freedom[i] > 0.2 && c.contrasts[i] <= usual }
		var worst float64
		for i, size := range sizes {
			if candidate(i) {
				worst = max(worst, size)
			}
		}
		if worst < doubtful*deviation {
			break
		}
		for i, size := range sizes {
			known := slices.Contains(wild, i)
			if !known && candidate(i) && size > max(doubtful*deviation, worst/2) {
				wild, known = append(wild, i), true
			}
			if known {
				mended[i] -= rest[i] / freedom[i]
			}
		}
	}
	// Ordered patterns, such as Hadamard's, have a few large readings by nature.
	if !looksGaussian(sizes) {
		return nil, y
	}
	return wild, mended
}

// matrixTrends fit the offset and the drift that a coarse model leaves room for.
type matrixTrends struct {
	regression
	// hasOffset is false where an offset would only make the picture brighter, as for masks that
	// are all exactly half lit. The regression's first term is then a stand-in.
	hasOffset bool
}

func (c *coarseModel) trends(terms [][]float64) matrixTrends {
	var t matrixTrends
	for k, term := range terms {
		whole := vec.Norm2(term)
		c.basis.remove(term)
		if left := vec.Norm2(term) / whole; k == 0 {
			if t.hasOffset = left > 1e-4; !t.hasOffset {
				copy(term, c.basis[0])
			}
		} else if left < 0.3 {
			terms = terms[:k]
			break
		}
	}
	t.regression = newRegression(terms)
	return t
}

// correctTrend removes from y the offset and the drift that its mended copy shows.
func (im *importer) correctTrend(plane int, y, mended []float64, c *coarseModel, trends matrixTrends) {
	rest := slices.Clone(mended)
	c.basis.remove(rest)
	floor := max(rounding*vec.NormInf(mended), math.SmallestNonzeroFloat64)
	t := trends.fit(rest, len(c.basis), floor)
	baseline := t.curve(len(y))
	mean := floats.Sum(baseline) / float64(len(y))
	offset := mean
	if !trends.hasOffset || math.Abs(offset)*trends.terms[0][0] < doubtful*t.deviation {
		offset = 0
	}
	switch {
	case t.drift > doubtful:
		// Patterns of one sign carry the lamp's light, and so its drift, in every reading.
		level := floats.Sum(mended) / float64(len(y))
		floats.AddConst(-mean, baseline)
		lamp := math.Abs(level-offset) > 2*spread(floats.SubTo(rest, mended, baseline))
		if !lamp {
			level, offset = offset, offset+baseline[0]
		}
		floats.AddConst(level, baseline)
		im.removeDrift(plane, y, baseline, offset, lamp, t.drift > certain)
	case offset != 0:
		im.removeOffset(plane, y, offset, t.level > certain)
	}
}
