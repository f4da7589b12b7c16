package instrument

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/adaptive"
	"github.com/parnes-cs/parnes/measure"
)

// ErrComplete is the error of asking for another round of an adaptive scan that has all
// the readings of its ratio.
var ErrComplete error = messagef("the scan is complete; raise %s to go on", settingRatio)

// Scan runs an adaptive scan in a closed loop, from Earlier on. For each round it calls
// show, which displays the slides and returns their readings. Show also gets the
// measurements so far, which are nil at first, and may end the scan by returning no
// readings. The result has the notes and warnings of all rounds.
func (r Rig) Scan(ctx context.Context, show func(round *Slides, soFar *measure.Measurements) (*Readings, error),
) (*Result, error) {
	if err := r.Validate(); err != nil {
		return nil, err
	}
	if !r.adapts() || r.Patterns.Rows != nil {
		return nil, messagef("a closed loop chooses its own patterns, so it needs %s and no %s",
			to(settingSensing, measure.Adaptive), settingRows)
	}
	all := &Result{}
	for r.remaining() > 0 || r.Earlier == nil {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		slides, err := r.Slides()
		if err != nil {
			return nil, err
		}
		readings, err := show(slides, r.Earlier)
		if err != nil {
			return nil, err
		} else if readings == nil && r.Earlier != nil {
			break
		}
		shown := r
		shown.Patterns.Rows = slides.Rows()
		round, err := shown.Import(ctx, *cmp.Or(readings, &Readings{}))
		if err != nil {
			return nil, err
		}
		r.Earlier = round.Sets[0]
		all.Notes, all.Warnings = append(all.Notes, round.Notes...), append(all.Warnings, round.Warnings...)
	}
	all.Sets = []*measure.Measurements{r.Earlier}
	return all, nil
}

// roundFamily is that of instruments that show adaptive patterns.
func roundFamily() family {
	return family{
		kinds:    sensing.Names[measure.Sensing](func(kind *sensing.Kind) bool { return kind.Adapts }),
		validate: validateRounds,
		read:     readRound,
	}
}

func (r Rig) adapts() bool {
	kind := sensing.Lookup(r.Patterns.Sensing)
	return kind != nil && kind.Adapts
}

func validateRounds(r Rig) error {
	opts, m := r.Patterns, r.Earlier
	opts.Rows = nil // those of a round that has been shown
	if err := cmp.Or(validatePatterns(r), opts.Validate()); err != nil || m == nil {
		return err
	}
	if err := m.Validate(); err != nil {
		return messagef("the scan so far is damaged: %v", err)
	}
	var clash *Message
	switch {
	case m.Sensing != opts.Sensing:
		clash = to(settingSensing, m.Sensing)
	case m.Width != r.Width || m.Height != r.Height:
		clash = messagef("%s %dx%d", settingSize, m.Width, m.Height)
	case opts.Block != 0 && m.Block != opts.Block:
		clash = to(settingBlock, m.Block)
	case opts.Seed != 0 && m.Seed != opts.Seed:
		clash = messagef("%s %d", settingSeed, m.Seed)
	case slices.ContainsFunc(m.Rows, func(rows []int32) bool { return !slices.Equal(rows, m.Rows[0]) }):
		return messagef("each plane of the scan so far has its own patterns, so one series of slides cannot continue it")
	default:
		return nil
	}
	return messagef("the scan so far was made with %s; use the same, or start another scan", clash)
}

// taken returns the number of patterns that have been read.
func (r Rig) taken() int {
	if r.Earlier == nil {
		return 0
	}
	return len(r.Earlier.Rows[0])
}

// remaining returns the number of patterns that the ratio still allows.
func (r Rig) remaining() int {
	return sensing.Count(cmp.Or(r.Patterns.Ratio, measure.DefaultRatio), r.Width*r.Height) - r.taken()
}

// round returns empty measurements with the given rows, or else with those of the next round.
func (r Rig) round() (*measure.Measurements, error) {
	m := &measure.Measurements{Header: measure.Header{
		Version: sensing.Lookup(r.Patterns.Sensing).Version,
		Width:   r.Width, Height: r.Height, Channels: 1, Depth: imgio.Float64,
		Sensing: r.Patterns.Sensing, Seed: r.Patterns.Seed, Block: r.Patterns.Block,
	}}
	earlier := cmp.Or(r.Earlier, &measure.Measurements{Rows: [][]int32{nil}})
	if r.Earlier != nil {
		m.Seed, m.Block = earlier.Seed, earlier.Block
	} else if m.Block == 0 {
		m.Block = sensing.Of(m).Layout().SideFor(cmp.Or(r.Patterns.Ratio, measure.DefaultRatio))
	}
	var rows []int32
	switch pixels := r.Width * r.Height; {
	case r.Height > math.MaxInt32/r.Width:
		return nil, messagef("%s %dx%d is over the limit of %d pixels", settingSize, r.Width, r.Height, math.MaxInt32)
	case r.Patterns.Rows != nil:
		for _, row := range r.Patterns.Rows {
			if row < 0 || row >= pixels {
				return nil, messagef("row %d is outside the 0 to %d of the image; check %s", row, pixels-1, settingSize)
			}
			rows = append(rows, int32(row))
		}
		if row, found := sensing.FirstRepeat(slices.Concat(earlier.Rows[0], rows), pixels); found {
			return nil, messagef("pattern %d would be read twice, so %s is not the next round of this scan", row, settingRows)
		}
	case r.remaining() <= 0:
		return nil, ErrComplete
	default:
		rows = adaptive.NextRound(sensing.Of(m).Layout(), m.Seed, earlier.Rows[0], earlier.Y, r.remaining())
	}
	m.Rows, m.Y = [][]int32{rows}, [][]float64{make([]float64, len(rows))}
	return m, m.Validate()
}

// readRound adds a round's readings to the earlier ones.
func readRound(_ context.Context, s *session) (err error) {
	if s.Width == 0 {
		return ErrNoSize
	}
	s.Encoding = cmp.Or(s.Encoding, Signed)
	im := &importer{session: s}
	if im.m, err = s.round(); err != nil {
		return err
	}
	s.Patterns.Rows = (&Slides{m: im.m}).Rows()
	if at := slices.IndexFunc(s.Values.Data, math.IsNaN); at >= 0 {
		return messagef("value %d is NaN; the next round depends on every reading, so measure this one again", at+1)
	}
	planes, darks, err := im.split()
	if err != nil {
		return err
	}
	if s.Earlier != nil && len(planes) != s.Earlier.Channels {
		return messagef("the scan so far has %d readings of each pattern, and this round has %d; check %s",
			s.Earlier.Channels, len(planes), settingPlanes)
	}
	raw, err := im.gather(planes, darks)
	if err != nil {
		return err
	}
	if err := im.decodeRound(raw); err != nil {
		return err
	}
	im.normalise()
	s.Sets = append(s.Sets, joinRounds(s.Earlier, im.m))
	return nil
}

// joinRounds returns the scan with a round added. The noise is the root mean square of theirs.
func joinRounds(earlier, round *measure.Measurements) *measure.Measurements {
	if earlier == nil {
		return round
	}
	m := &measure.Measurements{Header: earlier.Header}
	rows := slices.Concat(earlier.Rows[0], round.Rows[0])
	for p, y := range earlier.Y {
		m.Rows, m.Y = append(m.Rows, rows), append(m.Y, slices.Concat(y, round.Y[p]))
	}
	m.Converter = measure.Converter{}
	switch share := float64(len(round.Rows[0])) / float64(len(rows)); {
	case round.NoiseKnown && earlier.NoiseKnown:
		m.Noise = math.Hypot(earlier.Noise*math.Sqrt(1-share), round.Noise*math.Sqrt(share))
	case round.NoiseKnown:
		m.Noise, m.NoiseKnown = round.Noise, true
	}
	return m
}
