package instrument

import (
	"slices"

	"github.com/parnes-cs/parnes/measure"
)

// A Centre says where frequency zero lies in a mask, a list of frequencies or a spectrum.
type Centre string

// The centres.
const (
	// Auto finds it from where the readings are strongest, or the mask densest.
	Auto Centre = "auto"
	// Middle is row height/2 and column width/2, rounded down, as after fftshift.
	Middle Centre = "middle"
	// Corner is the top left, as fft2 leaves it.
	Corner Centre = "corner"
)

// listed reports whether the user gave the patterns, as opposed to an order.
func (r Rig) listed() bool {
	return r.Patterns.Rows != nil || r.Patterns.Mask != nil || r.Patterns.Sensing == measure.Matrix
}

// Options returns the options with which [measure.Image] simulates a rig that shows
// patterns, and notes on what it assumed.
func (r Rig) Options() (measure.Options, []*Message, error) {
	if r.Patterns.Sensing == measure.KSpace {
		return r.scanOptions()
	}
	if r.Patterns.Sensing == measure.Snapshot {
		opts, err := r.cameraOptions()
		return opts, nil, err
	}
	if err := r.checkMask(); err != nil {
		return measure.Options{}, nil, err
	}
	opts, notes := r.resolve(false)
	if r.Encoding.stepped() && opts.Rows != nil {
		m, err := r.shown(opts, true)
		if err != nil {
			return opts, nil, err
		}
		rows, _ := bothParts(m, m.Rows[0], m.Y[0], m.Y[0])
		opts.Rows, opts.PixelOrder = nil, measure.ByRows
		for _, row := range rows {
			opts.Rows = append(opts.Rows, int(row))
		}
	}
	return opts, notes, nil
}

func (r Rig) checkMask() error {
	mask := r.Patterns.Mask
	switch {
	case mask == nil && r.InvertMask:
		return messagef("%s needs a mask in %s", settingInvertMask, settingRows)
	case mask == nil:
	case r.Width == 0:
		return ErrNoSize
	case len(mask) != r.Height || slices.ContainsFunc(mask, func(row []bool) bool { return len(row) != r.Width }):
		return messagef("the mask does not have the %d rows of %d values of the image; check %s",
			r.Height, r.Width, settingSize)
	}
	return nil
}

// resolve returns the patterns with the mask the right way round and frequency zero at
// the top left. With byFrequency a mask becomes a list, to keep the order that it had.
func (r Rig) resolve(byFrequency bool) (opts measure.Options, notes []*Message) {
	if r.InvertMask {
		r.Patterns.Mask = r.mapMask(func(x, y int) bool { return !r.Patterns.Mask[y][x] })
	}
	opts = r.Patterns
	if opts.Sensing != measure.Fourier {
		return opts, nil
	}
	centred := r.Centre == Middle
	if !centred && r.Centre != Corner && opts.Mask != nil && r.maskLooksCentred() {
		centred, notes = true, []*Message{centredNote("the mask is densest")}
	}
	if byFrequency && opts.Mask != nil {
		opts.Rows, opts.Mask = r.marked(), nil
	}
	switch w, h := r.Width, r.Height; {
	case centred && opts.Mask != nil:
		opts.Mask = r.mapMask(func(x, y int) bool { return r.Patterns.Mask[(y+h/2)%h][(x+w/2)%w] })
	case centred:
		opts.Rows = slices.Clone(opts.Rows)
		for i, k := range opts.Rows {
			if x, y := r.position(k); k >= 0 && k < w*h { // package measure refuses the others
				opts.Rows[i] = r.index((x+w-w/2)%w, (y+h-h/2)%h)
			}
		}
	}
	return opts, notes
}

func centredNote(evidence string) *Message {
	return messagef("%s in the middle, so frequency zero is taken to lie there; if it is at the top left, use %s",
		evidence, to(settingCentre, Corner))
}

// maskLooksCentred relies on low frequencies being measured more often than high ones.
func (r Rig) maskLooksCentred() bool {
	w, h, mask := r.Width, r.Height, r.Patterns.Mask
	if !mask[0][0] && mask[h/2][w/2] {
		return true
	}
	var lead, count int
	for dy := -h / 8; dy <= h/8; dy++ {
		for dx := -w / 8; dx <= w/8; dx++ {
			if middle, corner := mask[h/2+dy][w/2+dx], mask[(h+dy)%h][(w+dx)%w]; middle && !corner {
				lead, count = lead+1, count+1
			} else if corner && !middle {
				lead, count = lead-1, count+1
			}
		}
	}
	const deviations = 4 // of the lead that a uniformly random mask would give
	return mask[h/2][w/2] && lead > 0 && lead*lead > deviations*deviations*count
}

func (r Rig) mapMask(at func(x, y int) bool) [][]bool {
	mask := make([][]bool, r.Height)
	for y := range mask {
		mask[y] = make([]bool, r.Width)
		for x := range mask[y] {
			mask[y][x] = at(x, y)
		}
	}
	return mask
}

// marked lists what the mask marks, or else the rows, in the order measured.
func (r Rig) marked() []int {
	if r.Patterns.Mask == nil {
		return r.Patterns.Rows
	}
	list := []int{}
	for k := range r.Width * r.Height {
		if x, y := r.position(k); r.Patterns.Mask[y][x] {
			list = append(list, k)
		}
	}
	return list
}

// position returns the place of number k in the rig's pixel order, and index the reverse.
func (r Rig) position(k int) (x, y int) {
	if r.Patterns.PixelOrder == measure.ByColumns {
		return k / r.Height, k % r.Height
	}
	return k % r.Width, k / r.Width
}

func (r Rig) index(x, y int) int {
	if r.Patterns.PixelOrder == measure.ByColumns {
		return x*r.Height + y
	}
	return y*r.Width + x
}

// shown returns empty measurements with a row for each pattern, or with byFrequency
// for each frequency, whose two parts are then measured together.
func (r Rig) shown(opts measure.Options, byFrequency bool) (*measure.Measurements, error) {
	if r.adapts() {
		return r.round()
	}
	if byFrequency && opts.Rows != nil {
		opts.Ratio = 0 // it counts real numbers
	}
	m, err := measure.Prepare(r.Width, r.Height, opts)
	if err == nil && byFrequency && opts.Rows == nil {
		m.Rows[0] = slices.DeleteFunc(m.Rows[0], func(k int32) bool { return k > mirror(m, k) })
	}
	return m, err
}
