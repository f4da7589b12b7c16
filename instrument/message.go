package instrument

import (
	"fmt"
	"slices"
)

// A Setting is the name of a field of [Rig], of its Patterns or of [Readings], such
// as "Encoding" or "PixelOrder". "Size" stands for Width and Height. "Column" and
// "IndexBase" concern the caller: which column of a table it passes, and whether
// its list of rows counted from 0 or from 1.
type Setting string

const (
	settingSize         Setting = "Size"
	settingSensing      Setting = "Sensing"
	settingEncoding     Setting = "Encoding"
	settingRatio        Setting = "Ratio"
	settingOrder        Setting = "Order"
	settingBlock        Setting = "Block"
	settingSeed         Setting = "Seed"
	settingRows         Setting = "Rows"
	settingPixelOrder   Setting = "PixelOrder"
	settingDark         Setting = "Dark"
	settingNoise        Setting = "Noise"
	settingPlanes       Setting = "Planes"
	settingCentre       Setting = "Centre"
	settingInvertMask   Setting = "InvertMask"
	settingMonitor      Setting = "Monitor"
	settingMissing      Setting = "Missing"
	settingNoCorrection Setting = "NoCorrection"
	settingAxes         Setting = "Axes"
	settingOrigin       Setting = "Origin"
	settingCoils        Setting = "Coils"
	settingMasks        Setting = "Masks"
	settingDisperse     Setting = "Disperse"
	settingColumn       Setting = "Column"
	settingIndexBase    Setting = "IndexBase"
)

// A Message is an error, a warning or a note that may name settings.
type Message struct {
	format string
	args   []any
}

// messagef formats as fmt.Sprintf does. A Setting or a *Message among the
// arguments is spelled when the message is shown.
func messagef(format string, args ...any) *Message {
	if false {
		_ = fmt.Sprintf(format, args...) // lets vet check the callers
	}
	return &Message{format, args}
}

// to names a setting together with a value for it.
func to[T ~string | int](s Setting, value T) *Message { return messagef("%s %v", s, value) }

// Spell returns the text, with each setting called what name returns for it.
func (m *Message) Spell(name func(Setting) string) string {
	args := slices.Clone(m.args)
	for i, arg := range args {
		switch arg := arg.(type) {
		case Setting:
			args[i] = name(arg)
		case *Message:
			args[i] = arg.Spell(name)
		}
	}
	return fmt.Sprintf(m.format, args...)
}

// Error returns the text, with each setting under its own name.
func (m *Message) Error() string { return m.Spell(func(s Setting) string { return string(s) }) }
