package measure

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/sensing"
)

// Prepare returns the measurements that [Image] would take of a grey image of
// that size, with all readings zero: the caller fills in Y from an instrument.
// The peak and the noise are marked unknown, so Noise, SNR and Bits have no effect.
func Prepare(width, height int, opts Options) (*Measurements, error) {
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	m := &Measurements{Header: Header{
		Width: width, Height: height, Channels: 1, Depth: imgio.Float64,
		Sensing: cmp.Or(opts.Sensing, DCT), Seed: opts.Seed, Block: opts.block(),
	}}
	if err := m.validate(); err != nil {
		return nil, err
	}
	if m.kind().Planewise == nil || m.kind().Adapts {
		return nil, fmt.Errorf("%s sensing has no fixed list of patterns to prepare", m.Sensing)
	}
	m.Version = m.version()
	if err := m.chooseRows(opts, nil); err != nil {
		return nil, err
	}
	m.Y = [][]float64{make([]float64, len(m.Rows[0]))}
	return m, nil
}

// validateInstrument checks the options that only some sensing kinds take.
func (o Options) validateInstrument() error {
	kind := sensing.Lookup(cmp.Or(o.Sensing, DCT))
	for _, option := range []struct {
		name  string
		given bool
		sensing.Option
	}{
		{"an order", o.Order != "", sensing.TakesOrder},
		{"a list of rows", o.Rows != nil, sensing.TakesRows},
		{"a mask", o.Mask != nil, sensing.TakesMask},
		{"a matrix", o.Matrix != nil || o.CompactMatrix != nil, sensing.TakesMatrix},
		{"a block size", o.Block != 0, sensing.TakesBlock},
		{"column order", o.PixelOrder == ByColumns, sensing.TakesPixelOrder},
		{"a dispersion", o.Disperse != 0, sensing.TakesDisperse},
	} {
		if option.given && !kind.Uses(option.Option) {
			return fmt.Errorf("%s is given, but the sensing is %s and not one of %v",
				option.name, kind, sensing.Taking[Sensing](option.Option))
		}
	}
	if err := checkArrays(o.Arrays, kind); err != nil {
		return err
	}
	switch {
	case o.Order != "" && !slices.Contains(kind.Orders, sensing.Order(o.Order)):
		return fmt.Errorf("unknown order %q of %s sensing; use one of %v", o.Order, kind, kind.Orders)
	case o.PixelOrder != "" && o.PixelOrder != ByRows && o.PixelOrder != ByColumns:
		return fmt.Errorf("unknown pixel order %q; use %s or %s", o.PixelOrder, ByRows, ByColumns)
	case o.Order != "" && (o.Rows != nil || o.Mask != nil), o.Rows != nil && o.Mask != nil:
		return errors.New("an order, a list of rows and a mask each choose the patterns; keep one")
	case o.Rows != nil && len(o.Rows) == 0:
		return errors.New("the list of rows is empty")
	case kind.Adapts:
		return checkSide(kind, o.block())
	case kind.Uses(sensing.TakesMatrix):
		return checkForms(o.Matrix, o.CompactMatrix, o.Block)
	}
	return nil
}

// chooseRows sets Rows and Matrix. The header is valid.
func (m *Measurements) chooseRows(opts Options, team *par.Team) (err error) {
	m.Rows = make([][]int32, m.Channels)
	var shared []int32
	switch {
	case m.kind().Uses(sensing.TakesMatrix):
		if err = m.chooseMatrix(opts); err != nil {
			return err
		}
		shared = m.setup().DrawRows(m.setup().Rows(), 0, team)
	case opts.Rows != nil || opts.Mask != nil:
		if shared, err = opts.givenRows(m.setup()); err != nil {
			return err
		}
	case m.kind().Planewise.ParallelDraw:
		for c := range m.Rows {
			m.Rows[c] = opts.drawRows(m.setup(), c, team)
		}
		return nil
	default:
		team.Do(m.Channels, func(_, c int) { m.Rows[c] = opts.drawRows(m.setup(), c, nil) })
		return nil
	}
	for c := range m.Rows {
		m.Rows[c] = slices.Clone(shared)
	}
	return m.checkCount(len(shared))
}

func (o Options) drawRows(s sensing.Setup, channel int, team *par.Team) []int32 {
	s.Order = sensing.Order(o.Order)
	// An order is defined along the rows of the image, so column order exchanges the axes.
	// A kind whose patterns are random unless an order is given keeps its draw.
	ordered := len(s.Kind.Orders) > 0 && (s.Kind.Orders[0] != sensing.Random || cmp.Or(o.Order, Random) != Random)
	if !ordered || o.PixelOrder != ByColumns {
		return s.DrawRows(o.count(s.Pixels()), channel, team)
	}
	transposed := s
	transposed.Width, transposed.Height = s.Height, s.Width
	rows := transposed.DrawRows(o.count(s.Pixels()), channel, team)
	for i, row := range rows {
		rows[i] = int32(o.PixelOrder.place(int(row), s.Width, s.Height))
	}
	return rows
}

func (o Options) givenRows(s sensing.Setup) ([]int32, error) {
	var rows []int32
	for _, row := range o.Rows {
		if row < 0 || row >= s.Pixels() {
			return nil, fmt.Errorf("row %d is outside the 0 to %d of a %d×%d image", row, s.Pixels()-1, s.Width, s.Height)
		}
		rows = append(rows, int32(o.PixelOrder.place(row, s.Width, s.Height)))
	}
	if o.Mask != nil {
		var err error
		if rows, err = o.maskRows(s); err != nil {
			return nil, err
		}
	}
	count, err := o.share(len(rows), s.Pixels())
	return rows[:count], err
}

func (o Options) maskRows(s sensing.Setup) ([]int32, error) {
	if len(o.Mask) != s.Height || slices.ContainsFunc(o.Mask, func(row []bool) bool { return len(row) != s.Width }) {
		return nil, fmt.Errorf("the mask does not have the %d rows of %d values of a %d×%d image",
			s.Height, s.Width, s.Width, s.Height)
	}
	if s.Kind.Mirrored && !o.Mask[0][0] && o.Mask[s.Height/2][s.Width/2] {
		return nil, errors.New("the mask has its centre but not its top left, which is frequency zero; " +
			"if it is centred, move it with ifftshift, and otherwise add frequency zero")
	}
	var rows []int32
	taken := make([]bool, s.Pixels())
	for i := range s.Pixels() {
		k := int32(o.PixelOrder.place(i, s.Width, s.Height))
		if !o.Mask[int(k)/s.Width][int(k)%s.Width] {
			continue
		}
		other := k
		if s.Kind.Mirrored {
			other = s.Mirror(k)
		}
		for _, row := range [2]int32{min(k, other), max(k, other)} {
			if !taken[row] {
				rows, taken[row] = append(rows, row), true
			}
		}
	}
	if rows == nil {
		return nil, errors.New("the mask selects nothing")
	}
	return rows, nil
}

// share returns how many of the given rows Ratio asks for, on that many pixels.
func (o Options) share(given, pixels int) (int, error) {
	if o.Ratio == 0 {
		return given, nil
	}
	// Whoever made the rows may have rounded down.
	if count := o.count(pixels); int(o.Ratio*float64(pixels)) > given {
		return 0, fmt.Errorf("a ratio of %v needs %d rows, but %d are given; "+
			"lower the ratio, or leave it out to use them all", o.Ratio, count, given)
	}
	return min(o.count(pixels), given), nil
}
