// Package rigfile reads and writes the files that describe an instrument: its
// matrix, its list or mask of rows, and the folder of patterns to show.
package rigfile

import (
	"context"
	"errors"
	"fmt"
	"unicode"

	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/measure"
)

// Files name the files that describe an instrument's patterns, as FILE or
// FILE:NAME. Any may be empty.
type Files struct {
	// Matrix is a table, a stack of images or a folder of them.
	Matrix string
	// Rows is a list of indices, or a mask of the image's pixels or lines.
	Rows string
	// Masks is an array, an image with pages or a folder of images, for a snapshot camera.
	Masks string
	// IndexBase is the index of the first row, or nil if the user did not say.
	IndexBase *int
	Centre    instrument.Centre
}

// Load returns opts with the content of the files, for simulating an image of that size.
func (f Files) Load(opts measure.Options, width, height int, warn func(string)) (measure.Options, error) {
	rig := instrument.Rig{Width: width, Height: height, Patterns: opts}
	rig, err := f.LoadRig(context.Background(), rig, nil, warn)
	if err != nil {
		return opts, err
	}
	opts, notes, err := rig.Options()
	for _, note := range notes {
		warn(f.Rows + ": " + note.Spell(Flag))
	}
	return opts, WithFlags(err)
}

// LoadRig returns the rig with the content of the files, and with their size if it has
// none. The shape of the readings, if known, tells a stack's patterns from its sides.
func (f Files) LoadRig(ctx context.Context, rig instrument.Rig, readings []int, warn func(string),
) (instrument.Rig, error) {
	rig.Centre = f.Centre
	if rig.Patterns.Sensing == measure.KSpace && f.Rows != "" {
		var err error
		rig.Patterns.Mask, err = readMask(ctx, f.Rows, warn)
		return rig, err
	}
	l := loader{Files: f, rig: rig, readings: readings, warn: warn}
	if f.Matrix != "" {
		if err := l.loadMatrix(ctx); err != nil {
			return rig, err
		}
	}
	if f.Rows != "" {
		if err := l.loadRows(ctx); err != nil {
			return rig, err
		}
	}
	if f.Masks != "" {
		var err error
		if l.rig.Masks, err = ReadMasks(ctx, f.Masks, warn); err != nil {
			return rig, fmt.Errorf("--masks: %w", err)
		}
	}
	return l.rig, nil
}

type loader struct {
	Files
	rig      instrument.Rig
	readings []int
	warn     func(string)
}

// Flag spells a setting as its flag: PixelOrder as --pixel-order.
func Flag(s instrument.Setting) string {
	flag := []rune{'-'}
	for _, r := range s {
		if unicode.IsUpper(r) {
			flag = append(flag, '-')
		}
		flag = append(flag, unicode.ToLower(r))
	}
	return string(flag)
}

// WithFlags returns an error of package instrument with its settings spelled as flags.
func WithFlags(err error) error {
	if message, ok := errors.AsType[*instrument.Message](err); ok {
		return errors.New(message.Spell(Flag))
	}
	return err
}
