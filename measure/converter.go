package measure

import (
	"fmt"
	"math"
	"slices"
)

// The resolutions that a Converter can have.
const (
	minBits = 2
	maxBits = 32
)

// A Converter is a uniform analogue-to-digital converter. It gives codes from 0
// to 2^Bits − 1, which stand for the readings Offset + Step·code.
type Converter struct {
	Bits         int
	Step, Offset float64
}

// fitConverter returns the converter whose range just spans y and has a code
// for exactly zero. Most readings of a transform are near zero, and would
// otherwise all share one bias.
func fitConverter(y [][]float64, bits int) Converter {
	var lo, hi float64
	for _, channel := range y {
		lo, hi = min(lo, slices.Min(channel)), max(hi, slices.Max(channel))
	}
	c := Converter{Bits: bits, Step: 1}
	if hi > lo {
		c.Step = (hi - lo) / c.topCode()
		c.Offset = c.Step * math.Round(lo/c.Step)
	}
	return c
}

func (c Converter) topCode() float64 { return math.Ldexp(1, c.Bits) - 1 }

func (c Converter) code(reading float64) float64 {
	return min(max(math.Round((reading-c.Offset)/c.Step), 0), c.topCode())
}

func (c Converter) reading(code float64) float64 {
	// The conversion forbids a fused multiply-add, so all machines read a file alike.
	return c.Offset + float64(c.Step*code)
}

// quantise rounds y in place.
func (c Converter) quantise(y [][]float64) {
	for _, channel := range y {
		for i, v := range channel {
			channel[i] = c.reading(c.code(v))
		}
	}
}

func (c Converter) validate() error {
	if c == (Converter{}) {
		return nil
	}
	if c.Bits < minBits || c.Bits > maxBits || c.Step == 0 || !isLevel(c.Step) || !isLevel(math.Abs(c.Offset)) {
		return fmt.Errorf("no converter has %d bits, a step of %v and an offset of %v", c.Bits, c.Step, c.Offset)
	}
	return nil
}
