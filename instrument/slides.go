package instrument

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/compact"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/solver"
)

// Slides are the images that an instrument shows. Their methods are safe for concurrent use.
type Slides struct {
	// Notes say what was assumed about the rig.
	Notes []*Message

	rig    Rig
	m      *measure.Measurements
	matrix *compact.Matrix // nil for other kinds
	// operators holds a solver.Operator for each goroutine that draws.
	operators sync.Pool
	// peak is the largest size of a matrix's entries.
	peak         float64
	hasNegatives bool
}

// Slides returns the images for the patterns that measure.Image would use. For adaptive
// sensing they are those of the next round, and the error after the last is [ErrComplete].
func (r Rig) Slides() (*Slides, error) {
	if err := r.Validate(); err != nil {
		return nil, err
	}
	if r.Patterns.Sensing == measure.Snapshot {
		return r.maskSlides()
	}
	if !slices.Contains(patternFamily().kinds, r.Patterns.Sensing) && !r.adapts() {
		return nil, messagef("%s shows no patterns one at a time", to(settingSensing, r.Patterns.Sensing))
	}
	if r.Width == 0 {
		return nil, ErrNoSize
	}
	if err := r.checkMask(); err != nil {
		return nil, err
	}
	opts, notes := r.resolve(r.Encoding.stepped())
	r.Patterns = opts
	m, err := r.shown(opts, r.Encoding.stepped())
	if err != nil {
		return nil, err
	}
	s := &Slides{Notes: notes, rig: r, m: m, hasNegatives: m.Sensing != measure.Pixels}
	if s.matrix = sensing.Of(m).Matrix; s.matrix != nil {
		s.peak, s.hasNegatives = matrixRange(s.matrix)
		return s, nil
	}
	s.operators.New = func() any {
		a, _ := firstPlane(m).Operator(0) // Prepare has validated m
		return a
	}
	return s, nil
}

// Patterns returns the number of patterns.
func (s *Slides) Patterns() int {
	if masks, ok := s.m.Arrays[sensing.MasksArray]; ok {
		return masks.Shape[0]
	}
	_, patterns := layout(s.m)
	return patterns
}

// Block returns the side of the blocks on which the patterns lie, or 0 for the whole image.
func (s *Slides) Block() int { return s.m.Block }

// Len returns the number of images: two a pattern for Pairs, and one for each phase step.
func (s *Slides) Len() int { return s.Patterns() * s.rig.Encoding.readings() }

// Image returns the i-th image to show. It has 8 bits if it is black and white,
// and 16 if not. As no image can be negative, those of Signed are those of Binary.
func (s *Slides) Image(i int) *imgio.Image {
	each := s.rig.Encoding.readings()
	var light []float64
	if s.rig.Encoding.stepped() {
		light = s.fringe(int(s.m.Rows[0][i/each]), phaseOf(i%each, each))
	} else {
		light = s.pattern(i / each)
	}
	if s.hasNegatives {
		floats.AddConst(1, light)
		floats.Scale(0.5, light)
	}
	if inverse := each == 2 && i%2 == 1; inverse && s.m.Sensing == measure.Pixels {
		clear(light)
	} else if inverse {
		floats.Scale(-1, light)
		floats.AddConst(1, light)
	}
	if s.rig.adapts() {
		darkenOutside(light, s.m, s.m.Rows[0][i/each])
	}
	depth := imgio.Uint8
	if slices.ContainsFunc(light, func(v float64) bool { return math.Abs(v-math.Round(v)) > 1e-6 }) {
		depth = imgio.Uint16
	}
	img := imgio.New(s.m.Width, s.m.Height, 1, depth)
	floats.ScaleTo(img.Pix, img.Peak, light)
	img.Quantise()
	return img
}

// fringe returns the cosine of a frequency, shifted by a phase.
func (s *Slides) fringe(frequency int, phase float64) []float64 {
	w, h := s.m.Width, s.m.Height
	p := make([]float64, w*h)
	for j := range p {
		turns := float64(frequency%w*(j%w)%w)/float64(w) + float64(frequency/w*(j/w)%h)/float64(h)
		p[j] = math.Cos(2*math.Pi*turns + phase)
	}
	return p
}

// pattern returns the i-th pattern, with a peak of 1. A block's is repeated over the image.
func (s *Slides) pattern(i int) []float64 {
	m := s.m
	p := make([]float64, m.Width*m.Height)
	if masks, ok := m.Arrays[sensing.MasksArray]; ok {
		vec.Convert(p, masks.Values[i*len(p):])
		vec.Scale(p, 1/s.peak, p)
		return p
	}
	if s.matrix == nil {
		y := make([]float64, len(m.Rows[0]))
		y[i] = patternNorm(m, m.Rows[0][i])
		a := s.operators.Get().(solver.Operator)
		defer s.operators.Put(a)
		a.Adjoint(p, y)
		return p
	}
	_, columns := s.matrix.Dims()
	row := s.matrix.Row(make([]float64, columns), i)
	for j := range p {
		k := j
		if b := m.Block; b > 0 {
			k = j/m.Width%b*b + j%m.Width%b
		}
		p[j] = row[k] / s.peak
	}
	return p
}

// Rows returns the index of each pattern, as measure.Options.Rows takes it back.
func (s *Slides) Rows() []int {
	opts, rows := s.rig.Patterns, make([]int, s.Patterns())
	for i := range rows {
		if s.m.Rows == nil { // masks are only numbered
			rows[i] = i
			continue
		}
		switch row := int(s.m.Rows[0][i]); {
		case opts.Rows != nil:
			rows[i] = opts.Rows[i]
		case opts.PixelOrder == measure.ByColumns && s.matrix == nil:
			rows[i] = row%s.m.Width*s.m.Height + row/s.m.Width
		default:
			rows[i] = row
		}
	}
	return rows
}
