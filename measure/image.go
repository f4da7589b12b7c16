package measure

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
)

// Image measures img. Where rows are random, each channel draws its own, which
// lets a joint recovery fill one channel's gaps from the others. The result is
// valid, and shares no memory with the arguments.
func Image(ctx context.Context, img *imgio.Image, opts Options) (*Measurements, error) {
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	if err := img.Validate(); err != nil {
		return nil, fmt.Errorf("cannot measure the image: %w", err)
	}
	m := &Measurements{Header: Header{
		Width: img.Width, Height: img.Height, Channels: img.Channels, Depth: img.Depth, Peak: img.Peak,
		Sensing: cmp.Or(opts.Sensing, DCT), Seed: opts.Seed, Block: opts.block(), Disperse: opts.Disperse,
		Planes: img.Planes, NoiseKnown: true,
	}}
	if err := cmp.Or(m.validate(), checkValues(img.Pix, "sample")); err != nil {
		return nil, fmt.Errorf("cannot measure the image: %w", err)
	}
	team := par.New(opts.Jobs)
	defer team.Close()

	simulate, degrade := m.measurePlanes, m.degrade
	if m.kind().Stackwise != nil {
		simulate = m.measureStack
	} else if m.kind().Adapts { // its noise has to come before each choice
		simulate, degrade = m.measureInRounds, func(Options) {}
	}
	if err := simulate(ctx, img, opts, team); err != nil {
		return nil, err
	}
	m.Version = m.version()
	degrade(opts)
	if err := m.Validate(); err != nil {
		return nil, fmt.Errorf("the readings are out of range; rescale the image or lower the noise: %w", err)
	}
	return m, nil
}

func (m *Measurements) measurePlanes(ctx context.Context, img *imgio.Image, opts Options, team *par.Team) error {
	if err := m.chooseRows(opts, team); err != nil {
		return err
	}
	for c, a := range m.setup().Operators(m.Rows, team) {
		if err := ctx.Err(); err != nil {
			return err
		}
		m.Y = append(m.Y, huge.Make[float64](len(m.Rows[c])))
		a.Apply(m.Y[c], img.Plane(c))
	}
	return nil
}

func (m *Measurements) measureStack(ctx context.Context, img *imgio.Image, opts Options, team *par.Team) (err error) {
	simulate := m.kind().Stackwise.Simulate
	if simulate == nil {
		return fmt.Errorf("%s sensing cannot be simulated on an image; import an instrument's readings", m.Sensing)
	}
	m.Arrays = map[string]Array{}
	for name, a := range opts.Arrays {
		m.Arrays[name] = Array{slices.Clone(a.Shape), slices.Clone(a.Values)}
	}
	if opts.Mask != nil {
		m.Arrays[sensing.SampledArray] = marks(opts.Mask)
	}
	s := m.setup()
	if m.Y, err = simulate(&s, opts.Ratio, img.Pix, team); err != nil {
		return err
	}
	if s.Meaning == sensing.Complex { // the instrument has given the image a phase
		m.Channels, m.Planes = s.Planes, imgio.Complex
	}
	for name, a := range s.Arrays {
		m.Arrays[name] = Array(a)
	}
	return ctx.Err()
}

func marks(mask [][]bool) Array {
	var a Array
	for _, row := range mask {
		a.Shape = []int{len(mask), len(row)}
		for _, marked := range row {
			if a.Values = append(a.Values, 0); marked {
				a.Values[len(a.Values)-1] = 1
			}
		}
	}
	return a
}

// degrade adds the noise and applies the converter. Readings smaller than a step
// err by less than the textbook step/√12, so the error is measured, not derived.
func (m *Measurements) degrade(opts Options) {
	if opts.Bits == 0 {
		m.addNoise(opts)
		return
	}
	exact := slices.Concat(m.Y...)
	m.addNoise(opts)
	m.Converter = fitConverter(m.Y, opts.Bits)
	m.Converter.quantise(m.Y)
	m.Noise = floats.Distance(slices.Concat(m.Y...), exact, 2) / math.Sqrt(float64(len(exact)))
}

func (m *Measurements) addNoise(opts Options) {
	m.Noise = opts.Noise
	if opts.SNR != nil {
		var norm float64
		for _, y := range m.Y {
			norm = math.Hypot(norm, floats.Norm(y, 2))
		}
		m.Noise = norm / math.Sqrt(float64(len(m.Y)*len(m.Y[0]))) * math.Pow(10, -*opts.SNR/20)
	}
	if m.Noise == 0 {
		return
	}
	for c, y := range m.Y {
		rng := seeded.New(m.Seed, seeded.Noise.Of(c))
		for i := range y {
			y[i] += m.Noise * rng.Normal()
		}
	}
}
