package measure

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/adaptive"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
)

// block returns the side of the blocks. The options' sensing is valid.
func (o Options) block() int {
	if kind := sensing.Lookup(cmp.Or(o.Sensing, DCT)); o.Block == 0 && kind.Adapts {
		return sensing.Setup{Kind: kind}.Layout().SideFor(cmp.Or(o.Ratio, DefaultRatio))
	}
	return o.Block
}

func checkSide(kind *sensing.Kind, side int) error {
	return sensing.Setup{Kind: kind, Block: side}.Layout().CheckSide()
}

// A bench simulates an instrument in a closed loop. A planner learns of the scene
// only what read returns.
type bench struct {
	spectra   [][]float64 // each channel's exact reading of every row
	noise     float64
	converter Converter

	errors  []*seeded.Generator // for each channel
	squares []float64           // the sum of each channel's squared errors
}

// measureInRounds sets the rows, the readings, the noise and the converter of an adapting kind.
func (m *Measurements) measureInRounds(ctx context.Context, img *imgio.Image, opts Options, team *par.Team) error {
	b, count := &bench{}, opts.count(m.Width*m.Height)
	transform := adaptive.NewTransform[float64](m.setup().Layout(), team)
	for c := range m.Channels {
		b.spectra = append(b.spectra, huge.Make[float64](m.Width*m.Height))
		transform.Forward(b.spectra[c], img.Plane(c))
	}
	// A noise level or a converter that is stated relative to the readings is set up on a trial scan.
	if opts.SNR != nil || opts.Bits != 0 {
		if err := m.scan(ctx, b, count, team); err != nil {
			return err
		}
		m.addNoise(opts)
		opts.Noise = m.Noise
	}
	if opts.Bits != 0 {
		m.Converter = fitConverter(m.Y, opts.Bits)
	}
	b.noise, b.converter, m.Noise = opts.Noise, m.Converter, opts.Noise
	err := m.scan(ctx, b, count, team)
	if opts.Bits != 0 {
		m.Noise = math.Sqrt(floats.Sum(b.squares) / float64(count*m.Channels))
	}
	return err
}

// scan takes count readings of each channel. Red, green and blue inform one forecast but
// draw their own rows, as for other kinds. Bands share their rows, as they do behind one
// modulator. Each frame is a scan of its own.
func (m *Measurements) scan(ctx context.Context, b *bench, count int, team *par.Team) error {
	m.Rows, m.Y = make([][]int32, m.Channels), make([][]float64, m.Channels)
	b.errors, b.squares = nil, make([]float64, m.Channels)
	for c := range m.Channels {
		m.Rows[c], m.Y[c] = make([]int32, count), huge.Make[float64](count)
		b.errors = append(b.errors, seeded.New(m.Seed, seeded.Noise.Of(c)))
	}
	switch m.setup().Meaning {
	case sensing.Frames:
		team.Do(m.Channels, func(_, c int) { m.scanScene(ctx, b, c, 1, 1, nil) })
	case sensing.RGB:
		m.scanScene(ctx, b, 0, m.Channels, 1, team)
	default:
		m.scanScene(ctx, b, 0, 1, m.Channels, team)
	}
	return ctx.Err()
}

// scanScene fills in the channels from first on: that many lists of rows, each shared by
// a run of channels. It gives up when ctx ends.
func (m *Measurements) scanScene(ctx context.Context, b *bench, first, lists, run int, team *par.Team) {
	layout, count := m.setup().Layout(), len(m.Y[first])
	planner, planes, done := adaptive.NewPlanner(layout, m.Seed, first, lists, team), make([][]float64, run), 0
	for _, end := range layout.Rounds() {
		if end = min(end, count); end == done || ctx.Err() != nil {
			return
		}
		for list, rows := range planner.Next(end - done) {
			for k := range planes {
				c := first + list*run + k
				planes[k] = m.Y[c][done:end]
				copy(m.Rows[c][done:], rows)
				b.read(planes[k], rows, c)
			}
			planner.Record(list, rows, planes)
		}
		done = end
	}
}

func (b *bench) read(y []float64, rows []int32, channel int) {
	for i, row := range rows {
		exact := b.spectra[channel][row]
		if y[i] = exact; b.noise > 0 {
			y[i] += float64(b.noise * b.errors[channel].Normal())
		}
		if b.converter.Bits != 0 {
			y[i] = b.converter.reading(b.converter.code(y[i]))
			b.squares[channel] += (y[i] - exact) * (y[i] - exact)
		}
	}
}
