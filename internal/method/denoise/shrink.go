package denoise

import "slices"

const (
	// leastCut keeps t above the rounding error of XᵀX, as a share of its
	// trace, so that I + XᵀX/t is positive definite in float32 too.
	leastCut = 2e-6
	// tinyCut keeps 1/t finite for a constant group and no noise.
	tinyCut = 1e-12
)

// A shrinker is the scratch space for filtering a batch of groups.
type shrinker struct {
	*kernels
	shape Shape
	// x has a row for each pixel of a patch in each plane of a run.
	x, r, square, filter table
	estimates            []vector // of a few members, pixel by pixel
	taper, weights       []vector // for each pixel of a patch: in all lanes, and in the live ones
	live                 int      // the lanes whose weights are not zero
}

func newShrinker(k *kernels, s Shape, run int) shrinker {
	rows, square := run*s.pixels()*pitch, s.Members*pitch
	// An allocation of this size starts on a cache line.
	all := make([]vector, k.entry*(rows+3*square+(across+1)*s.pixels()))
	take := func(entries int) []vector {
		part := all[:k.entry*entries]
		all = all[len(part):]
		return part
	}
	taper := make([]vector, k.entry*s.pixels())
	for i := range taper {
		// The shrinkage matrix lacks a factor of 2.
		p := i / k.entry
		taper[i] = vector(slices.Repeat([]float32{2 * s.weight(p/s.Side) * s.weight(p%s.Side)}, lanes))
	}
	return shrinker{
		kernels: k, shape: s, x: take(rows), r: take(square), square: take(square), filter: take(square),
		estimates: take(across * s.pixels()), taper: taper, weights: take(s.pixels()),
	}
}

// use says how many lanes of the next batches hold groups.
func (s *shrinker) use(live int) {
	if live == s.live {
		return
	}
	s.live = live
	copy(s.weights, s.taper)
	for lane := uint(live); lane < uint(s.entry*lanes); lane++ {
		for p := int(lane / lanes); p < len(s.weights); p += s.entry {
			s.weights[p][lane%lanes] = 0
		}
	}
}

// addNoise estimates the noise of a batch in a run of planes, from the mean of their XᵀX,
// and adds it to the same patches of noise.
func (s *shrinker) addNoise(noise, planes []float32, run, stride, area int, batch []offsets, level float32) {
	side, pixels, members := s.shape.Side, s.shape.pixels(), s.shape.Members
	plane := pixels * pitch * s.entry
	for c := range run {
		s.gather(s.x[c*plane:], planes[c*area:], side, stride, batch)
	}
	if s.shape.MeanPatch {
		s.centre(s.x, run*pixels, 1, members, 1/float32(members))
	} else {
		s.centre(s.x, run, pixels, members, 1/float32(pixels*members))
	}
	s.product(s.r, s.x, s.x, run*pixels, members, 0)
	s.invert(s.r, s.square, members, float32(run)*s.shape.Cutoff*level*level+tinyCut, leastCut) // −R
	s.product(s.square, s.r, s.r, members, members, 0)
	s.product(s.filter, s.square, s.r, members, members, 1.5) // R²(1.5 − R)
	for c := range run {
		for k := 0; k < len(batch); k += across * s.entry {
			s.mix(s.estimates, s.x[c*plane:], s.filter[k:], s.weights, pixels, members)
			s.scatter(noise[c*area:], side, stride, batch[k:][:across*s.entry], s.estimates)
		}
	}
}
