package measure

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/parnes-cs/parnes/imgio"
)

// formatVersion is the newest version that Read opens.
const formatVersion = 2

// version returns the oldest version that can hold m, so that earlier releases open
// all that they could use.
func (m *Measurements) version() int {
	if m.Planes != "" && m.Planes != imgio.RGB || len(m.Arrays) > 0 {
		return 2
	}
	return m.kind().Version
}

// meta is the file's meta.json.
type meta struct {
	Version  int          `json:"version"`
	Width    int          `json:"width"`
	Height   int          `json:"height"`
	Channels int          `json:"channels"`
	Depth    int          `json:"depth"`
	DType    imgio.Depth  `json:"dtype"`
	Peak     *float64     `json:"peak"` // null when unknown, like Noise
	Sensing  Sensing      `json:"sensing"`
	Seed     *uint64      `json:"seed"`
	Noise    *float64     `json:"noise"`
	Planes   imgio.Planes `json:"planes,omitempty"`
	Disperse int          `json:"disperse,omitempty"`
	Block    int          `json:"block,omitempty"`
	Bits     int          `json:"bits,omitempty"`
	Step     float64      `json:"step,omitempty"`
	Offset   float64      `json:"offset,omitempty"`
}

// usualDepths gives the sample type of a file that states only its bits.
var usualDepths = map[int]imgio.Depth{8: imgio.Uint8, 16: imgio.Uint16, 32: imgio.Float32, 64: imgio.Float64}

func encodeMeta(h *Header, version int) ([]byte, error) {
	m := meta{
		Version: version,
		Width:   h.Width, Height: h.Height, Channels: h.Channels, Depth: h.Depth.Bits(), DType: h.Depth,
		Sensing: h.Sensing, Seed: &h.Seed, Block: h.Block, Disperse: h.Disperse,
		Bits: h.Converter.Bits, Step: h.Converter.Step, Offset: h.Converter.Offset,
	}
	if h.Planes != imgio.RGB { // which three channels are anyway
		m.Planes = h.Planes
	}
	if h.Peak != 0 {
		m.Peak = &h.Peak
	}
	if h.NoiseKnown {
		m.Noise = &h.Noise
	}
	text, err := json.MarshalIndent(m, "", "  ")
	return append(text, '\n'), err
}

func decodeMeta(text []byte) (Header, error) {
	// A newer version may give any other key a new type, so the version is read alone.
	var first struct{ Version int }
	if err := json.Unmarshal(text, &first); err != nil {
		return Header{}, err
	}
	if first.Version > formatVersion {
		return Header{}, fmt.Errorf("%w: the file has version %d and this parnes reads up to version %d; "+
			"upgrade parnes", ErrNewerVersion, first.Version, formatVersion)
	}
	var m meta
	if err := json.Unmarshal(text, &m); err != nil {
		return Header{}, err
	}
	return m.header()
}

func (m *meta) header() (Header, error) {
	h := Header{
		Version: m.Version,
		Width:   m.Width, Height: m.Height, Channels: m.Channels, Depth: m.DType,
		Sensing: m.Sensing, Block: m.Block,
		Converter: Converter{Bits: m.Bits, Step: m.Step, Offset: m.Offset},
	}
	if m.Version > 1 { // before that, these were a user's own keys
		h.Planes, h.Disperse = m.Planes, m.Disperse
	}
	if h.Depth == "" {
		h.Depth = usualDepths[m.Depth]
	}
	if m.Peak != nil {
		h.Peak = *m.Peak
	}
	if m.Noise != nil {
		h.Noise, h.NoiseKnown = *m.Noise, true
	}
	switch {
	case m.Version < 1:
		return h, errors.New("the version is missing or below 1")
	case m.Depth == 0 || h.Depth.Bits() != m.Depth:
		return h, fmt.Errorf("no sample type has depth %d and dtype %q", m.Depth, m.DType)
	case m.Seed != nil:
		h.Seed = *m.Seed
	case h.kind() != nil && h.kind().Seeded:
		return h, fmt.Errorf("%s sensing needs a seed", h.Sensing)
	}
	return h, h.validate()
}
