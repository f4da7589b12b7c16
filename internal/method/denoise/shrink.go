package denoise

const (
	// cutoff is t over the noise's variance: the squared singular value of a
	// component that is half kept.
	cutoff = 40
	// leastCut keeps t above the rounding error of XᵀX, as a share of its
	// trace, so that I + XᵀX/t is positive definite in float32 too.
	leastCut = 2e-6
	// tinyCut keeps 1/t finite for a constant group and no noise.
	tinyCut = 1e-20
)

// A shrinker is the scratch space for filtering one group.
type shrinker struct {
	stacks         []stack // one for each plane of a run
	table          table
	r, square, mix matrix
	at             offsets
}

// addNoise estimates the noise of the group at s.at in a run of planes, from
// the mean of their XᵀX, and adds it to the same patches of noise.
func (s *shrinker) addNoise(noise, planes [][]float32, stride int, level float32) {
	n := float32(len(planes))
	t := cutoff*level*level + tinyCut
	for c, plane := range planes {
		t += leastCut / n * gather(&s.stacks[c], plane, stride, &s.at)
	}
	sum := &identity
	for c := range planes {
		transpose(&s.table, &s.stacks[c])
		product(&s.r, 1/(n*t), s.table[:], s.table[:], 1, sum)
		sum = &s.r
	}
	invert(&s.r)
	product(&s.square, 1, s.r[:], s.r[:], 0, &identity)
	product(&s.mix, -2, s.square[:], s.r[:], 3, &s.square)
	for c := range planes {
		scatter(noise[c], stride, &s.at, &s.mix, &s.stacks[c])
	}
}
