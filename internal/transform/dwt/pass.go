package dwt

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// minPatch is the least length of a patch's vectors: an AVX2 register of float32.
const minPatch = 8

// A place is a sample, an average and a detail of one axis.
type place struct{ sample, low, high int }

// advance returns the place n pairs further on.
func (p place) advance(n int) place { return place{p.sample + 2*n, p.low + n, p.high + n} }

// A patch is a dense matrix between some samples and some coefficients, all from
// one place on. The coefficients alternate: average, detail, average.
type patch[T simd.Float] struct {
	place
	inputs, outputs int
	// byOutput has a row of weights for each output. byInput is its transpose, with
	// rows of length stride.
	byOutput, byInput []T
	stride            int
}

// A pass is an interval's transform in one direction: a patch at each end, and
// between them a run of pairs of outputs that all have the same weights.
type pass[T simd.Float] struct {
	dir     direction
	patches [2]patch[T] // the second may be empty
	run     place
	pairs   int
	weights [2][]T
}

func newPass[T simd.Float](v *interval, dir direction) *pass[T] {
	p := &pass[T]{dir: dir}
	if v.pairs == 0 {
		p.patches[0] = newPatch[T](v, dir, place{}, v.n, v.n)
		return p
	}
	// A sample depends on overlap more pairs than the one that starts at it.
	middle, taps := place{v.first, len(v.left.lows), len(v.left.highs)}, len(v.low)
	overlap, shared := taps/2-1, 0
	if p.run, p.pairs = middle, v.pairs; dir == synthesis {
		shared = overlap
		p.run.sample += 2 * shared
		p.pairs -= shared
	}
	right := middle.advance(v.pairs - shared)
	right.sample += 2 * shared
	p.patches[0] = newPatch[T](v, dir, place{}, v.first+2*overlap, middle.low+middle.high+2*shared)
	p.patches[1] = newPatch[T](v, dir, right, v.n-right.sample, v.n-right.low-right.high)

	samples, coefficients := taps, 2
	if dir == synthesis {
		samples, coefficients = 2, taps
	}
	weights := newPatch[T](v, dir, p.run, samples, coefficients).byOutput
	p.weights = [2][]T{weights[:taps], weights[taps:]}
	return p
}

func newPatch[T simd.Float](v *interval, dir direction, at place, samples, coefficients int) patch[T] {
	p := patch[T]{place: at, inputs: samples, outputs: coefficients}
	if dir == synthesis {
		p.inputs, p.outputs = coefficients, samples
	}
	p.stride = max(p.outputs, minPatch)
	p.byOutput, p.byInput = make([]T, p.outputs*p.inputs), make([]T, (p.inputs+1)*p.stride)
	for c := range coefficients {
		f := v.lowAt(at.low + c/2)
		if c%2 == 1 {
			f = v.highAt(at.high + c/2)
		}
		for s := range samples {
			in, out := s, c
			if dir == synthesis {
				in, out = c, s
			}
			weight := T(f.at(at.sample + s))
			p.byOutput[out*p.inputs+in], p.byInput[in*p.stride+out] = weight, weight
		}
	}
	return p
}

// A step makes two neighbouring outputs of a pass, or one at the end of a patch.
type step[T simd.Float] struct {
	from, to place // of the inputs and of the outputs
	weights  [2][]T
	single   bool
}

func (p *patch[T]) steps() int { return (p.outputs + 1) / 2 }

func (p *pass[T]) steps() int { return p.patches[0].steps() + p.pairs + p.patches[1].steps() }

func (p *pass[T]) step(i int) step[T] {
	end := &p.patches[0]
	if j := i - end.steps(); j >= p.pairs {
		end, i = &p.patches[1], j-p.pairs
	} else if j >= 0 {
		at := p.run.advance(j)
		return step[T]{at, at, p.weights, false}
	}
	second := min(2*i+1, end.outputs-1)
	weights := [2][]T{end.byOutput[2*i*end.inputs:][:end.inputs], end.byOutput[second*end.inputs:][:end.inputs]}
	return step[T]{end.place, end.advance(i), weights, second == 2*i}
}

// A row is one line of an axis, as samples and as coefficients.
type row[T simd.Float] struct{ samples, lows, highs []T }

// along transforms two rows. work holds four vectors of their length, or more.
func (p *pass[T]) along(rows *[2]row[T], work *[4][]T) {
	for i := range p.patches {
		if end := &p.patches[i]; end.outputs > 0 {
			end.along(p.dir, rows, work)
		}
	}
	if p.pairs == 0 {
		return
	}
	for i := range rows {
		samples, lows, highs := rows[i].samples[p.run.sample:], rows[i].lows[p.run.low:], rows[i].highs[p.run.high:]
		if p.dir == analysis {
			unzip(work[0][:p.pairs+len(p.weights[0])/2-1], work[1], samples)
			mix(lows[:p.pairs], highs, work[0], work[1], 1, &p.weights)
		} else {
			mix(work[0][:p.pairs], work[1], lows, highs, 1, &p.weights)
			zip(work[0][:p.pairs], work[1], samples)
		}
	}
}

// along mixes the rows of the matrix, with the data for weights: that way the
// vectors are long enough for SIMD.
func (p *patch[T]) along(dir direction, rows *[2]row[T], work *[4][]T) {
	var inputs [2][]T
	for i := range rows {
		r := &rows[i]
		if dir == analysis {
			inputs[i] = r.samples[p.sample:][:p.inputs]
			continue
		}
		inputs[i] = work[2+i][:p.inputs]
		spread(inputs[i], r.lows[p.low:])
		spread(inputs[i][1:], r.highs[p.high:])
	}
	mix(work[0][:p.stride], work[1], p.byInput, p.byInput[p.stride:], 2*p.stride, &inputs)
	for i := range rows {
		r, outputs := &rows[i], work[i][:p.outputs]
		if dir == synthesis {
			copy(r.samples[p.sample:], outputs)
			continue
		}
		collect(r.lows[p.low:], outputs)
		collect(r.highs[p.high:], outputs[1:])
	}
}
