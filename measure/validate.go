package measure

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing"
)

// maxMagnitude bounds readings and noise so that sums of their squares stay finite.
const maxMagnitude = 1e140

// Validate reports the first way in which m contradicts itself.
func (m *Measurements) Validate() error {
	if m == nil {
		return errors.New("the measurements are nil")
	}
	if err := m.validate(); err != nil {
		return err
	}
	if err := checkArrays(m.Arrays, m.kind()); err != nil {
		return err
	}
	if m.kind().Stackwise != nil {
		return m.validateStack()
	}
	if len(m.Y) != m.Channels || len(m.Rows) != m.Channels {
		return fmt.Errorf("%d channels, but readings for %d and rows for %d", m.Channels, len(m.Y), len(m.Rows))
	}
	count, _ := m.Dims()
	if err := m.checkCount(count); err != nil {
		return err
	}
	if err := m.checkMatrixFits(count); err != nil {
		return err
	}
	for c := range m.Channels {
		if len(m.Y[c]) != count || len(m.Rows[c]) != count {
			return fmt.Errorf("channel %d has %d readings and %d rows, not %d of each",
				c, len(m.Y[c]), len(m.Rows[c]), count)
		}
		err := checkValues(m.Y[c], "reading")
		if c == 0 || &m.Rows[c][0] != &m.Rows[c-1][0] {
			err = errors.Join(err, m.checkRows(m.Rows[c]))
		}
		if err != nil {
			return fmt.Errorf("channel %d: %w", c, err)
		}
	}
	return nil
}

// validateStack checks the readings of a kind that measures all channels at once.
func (m *Measurements) validateStack() error {
	if len(m.Y) == 0 || len(m.Y[0]) == 0 || m.Rows != nil || m.hasMatrix() {
		return fmt.Errorf("%s sensing needs readings, and takes neither rows nor a matrix", m.Sensing)
	}
	for i, y := range m.Y {
		if len(y) != len(m.Y[0]) {
			return fmt.Errorf("list %d has %d readings, but the first has %d", i, len(y), len(m.Y[0]))
		}
		if err := checkValues(y, "reading"); err != nil {
			return fmt.Errorf("list %d: %w", i, err)
		}
	}
	return m.kind().Stackwise.Check(m.setup(), m.Y)
}

// maxAxes is the most axes that a side array may have.
const maxAxes = 4

func checkArrays(arrays map[string]Array, kind *sensing.Kind) error {
	for _, name := range slices.Sorted(maps.Keys(arrays)) {
		a, left := arrays[name], len(arrays[name].Values)
		if !slices.Contains(kind.Arrays, name) {
			return fmt.Errorf("%s sensing takes no array %q", kind, name)
		}
		for _, side := range a.Shape {
			if side < 1 || left%side != 0 {
				left = 0
				break
			}
			left /= side
		}
		if left != 1 || len(a.Shape) > maxAxes {
			return fmt.Errorf("the array %q has %d values, which do not fill the shape %v", name, len(a.Values), a.Shape)
		}
		if top := vec.NormInf(a.Values); !(top <= maxGain) {
			return fmt.Errorf("the array %q holds %v, not a number within ±%g", name, top, maxGain)
		}
	}
	return nil
}

// maxChannels keeps a small file from describing a stack of endless planes.
const maxChannels = 1 << 20

func (h *Header) validate() error {
	if _, err := ParseSensing(string(h.Sensing)); err != nil {
		return err
	}
	switch {
	case h.Width < 1 || h.Height < 1 || h.Width > math.MaxInt32/h.Height:
		return fmt.Errorf("the size %d×%d is not between 1 and %d pixels", h.Width, h.Height, math.MaxInt32)
	case h.Planes == "" && h.Channels != 1 && h.Channels != 3:
		return fmt.Errorf("%d channels, where 1 or 3 are possible unless they are bands or frames", h.Channels)
	case h.Channels > maxChannels:
		return fmt.Errorf("%d channels, where at most %d are possible", h.Channels, maxChannels)
	case h.Depth.Bits() == 0:
		return fmt.Errorf("unknown depth %q", h.Depth)
	case !isLevel(h.Peak):
		return fmt.Errorf("the peak %v is not between 0 and %g", h.Peak, maxMagnitude)
	case !isLevel(h.Noise):
		return fmt.Errorf("the noise %v is not between 0 and %g", h.Noise, maxMagnitude)
	case h.kind().Adapts && checkSide(h.kind(), h.Block) != nil:
		return checkSide(h.kind(), h.Block)
	case h.Block < 0 || h.Block > maxBlock || h.Block != 0 && !h.kind().Uses(sensing.TakesBlock):
		return fmt.Errorf("%s sensing cannot have blocks of side %d", h.Sensing, h.Block)
	case h.Disperse < 0 || h.Disperse > maxBlock || h.Disperse != 0 && !h.kind().Uses(sensing.TakesDisperse):
		return fmt.Errorf("%s sensing cannot have a dispersion of %d pixels", h.Sensing, h.Disperse)
	}
	if err := h.Planes.Check(h.Channels); err != nil {
		return err
	}
	return h.Converter.validate()
}

// checkCount reports whether a channel can have that many measurements.
func (h *Header) checkCount(count int) error {
	if n := h.maxCount(); count < 1 || count > n {
		return fmt.Errorf("%d measurements a channel, where a %d×%d image allows 1 to %d", count, h.Width, h.Height, n)
	}
	return nil
}

// maxCount leaves an instrument room for repeats, and still bounds a file's size.
func (h *Header) maxCount() int {
	n := h.Width * h.Height
	if h.kind().Instrument {
		return int(min(2*int64(n)+1<<20, math.MaxInt32))
	}
	return n
}

func (h *Header) checkRows(rows []int32) error {
	if h.kind().Uses(sensing.TakesMatrix) {
		for i, row := range rows {
			if int(row) != i {
				return fmt.Errorf("reading %d has row %d, but matrix sensing takes every row in turn", i, row)
			}
		}
		return nil
	}
	n := h.Width * h.Height
	for _, row := range rows {
		if row < 0 || int(row) >= n {
			return fmt.Errorf("row %d is outside the 0 to %d of a %d×%d image", row, n-1, h.Width, h.Height)
		}
	}
	if h.kind().Instrument {
		return nil
	}
	if row, found := sensing.FirstRepeat(rows, n); found {
		return fmt.Errorf("row %d occurs twice", row)
	}
	return nil
}

func checkValues(values []float64, noun string) error {
	if isLevel(vec.NormInf(values)) {
		return nil
	}
	for i, v := range values {
		if !isLevel(math.Abs(v)) {
			return fmt.Errorf("%s %d is %v, not a number within ±%g", noun, i, v, maxMagnitude)
		}
	}
	return nil
}

func isLevel(v float64) bool { return v >= 0 && v <= maxMagnitude }
