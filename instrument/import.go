package instrument

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/measure"
)

// Readings are what an instrument recorded.
type Readings struct {
	// Values are in the order taken. A table is accepted where its shape has one
	// meaning: pairs side by side, say, or a line for each block.
	Values *Array
	// Dark is what the detector reads without light: nil, a value for each reading,
	// or a list of any other length to be averaged.
	Dark *Array
	// Monitor is nil, or a reference detector's value for each reading or each pattern.
	// The readings are divided by it.
	Monitor *Array
	// Missing, if not nil, is a value that marks the holes of a scan, as NaN always does.
	Missing *float64
	// NoCorrection leaves in the offset, the drift and the wild readings that Import would
	// remove, and has it warn of them.
	NoCorrection bool
	// Noise is the standard deviation of one reading's error, or nil if unknown.
	Noise *float64
}

// ErrNoSize is the error of a rig without a size, where nothing else tells it.
var ErrNoSize error = messagef("nothing tells the picture's width and height; give %s, such as 64x64", settingSize)

// A Result is what [Rig.Import] made of some readings.
type Result struct {
	// Sets holds the measurements of each picture. Most instruments give one, and
	// a scan of several slices gives one for each.
	Sets []*measure.Measurements
	// Notes say what was assumed about the readings, or done to them.
	Notes []*Message
	// Warnings say where the readings do not look like those of the rig.
	Warnings []*Message
	// Layout is how an array of k-space was read.
	Layout Layout
}

// A family is a sort of instrument, with its own way to read arrays.
type family struct {
	kinds []measure.Sensing
	// validate, if not nil, makes the checks that need no readings. The size may be 0.
	validate func(Rig) error
	// read appends to the session's Sets. It finds the size if the rig has none.
	// The Values may hold NaN.
	read func(context.Context, *session) error
}

// families has one line for each family.
func families() []family {
	return []family{
		patternFamily(),
		roundFamily(),
		scannerFamily(),
		cameraFamily(),
	}
}

func familyOf(kind measure.Sensing) (family, bool) {
	for _, f := range families() {
		if slices.Contains(f.kinds, kind) {
			return f, true
		}
	}
	return family{}, false
}

// A session is the state of one call of Import. It must not change the caller's arrays.
type session struct {
	Rig
	Readings
	Result
}

func (s *session) notef(format string, args ...any) {
	s.Notes = append(s.Notes, messagef(format, args...))
}

func (s *session) warnf(format string, args ...any) {
	s.Warnings = append(s.Warnings, messagef(format, args...))
}

// Import turns readings into measurements. It changes neither the readings nor the
// rig. An error that a setting would cure is a [*Message].
func (r Rig) Import(ctx context.Context, readings Readings) (*Result, error) {
	if err := r.Validate(); err != nil {
		return nil, err
	}
	if err := readings.check(); err != nil {
		return nil, err
	}
	s := &session{Rig: r, Readings: readings}
	f, _ := familyOf(r.Patterns.Sensing)
	if err := f.read(ctx, s); err != nil {
		return nil, err
	}
	for _, m := range s.Sets {
		if err := m.Validate(); err != nil {
			return nil, err
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return &s.Result, nil
}

func (r Readings) check() error {
	switch {
	case r.Values == nil:
		return errors.New("there are no readings")
	case r.Noise != nil && !(*r.Noise >= 0):
		return messagef("%s is %v; it must be 0 or more", settingNoise, *r.Noise)
	}
	if err := r.Values.check(messagef("the readings"), true); err != nil {
		return err
	}
	if at := slices.IndexFunc(r.Values.Data, isOverload); at >= 0 {
		return messagef("value %d is %g, which is how a meter reports an overload; measure again on a wider range",
			at+1, r.Values.Data[at])
	}
	if err := r.Monitor.check(messagef("%s", settingMonitor), false); err != nil {
		return err
	}
	return r.Dark.check(messagef("%s", settingDark), false)
}

// isOverload knows the codes of SCPI instruments for infinity and NaN.
func isOverload(v float64) bool { return math.Abs(v) >= 9.9e37 && math.Abs(v) <= 9.91e37 }
