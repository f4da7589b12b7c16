package cli

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/measure"
)

type importFlags struct {
	rigFlags
	output, dark string
	noise        *float64 // nil if unknown
	pick         arrayfile.Options
}

func (a *app) importCommand() *cobra.Command {
	var f importFlags
	cmd := &cobra.Command{
		Use:   "import READINGS --size WxH --sensing KIND -o FILE.npz",
		Short: "Turn an instrument's readings into a measurement file",
		Long: `Import turns the readings of a single-pixel camera, or another compressive
instrument, into a file for 'parnes recover'. It warns where they do not look like
those of the patterns described.

READINGS is a CSV, TSV, NPY, NPZ or MATLAB file, with the readings in the order taken
and in any units; with --block, a line for each block. Fewer readings than patterns
are those of the first patterns.

Encodings: signed readings are those of the patterns themselves; pairs are of each
pattern and then its inverse; binary ones are of 0/1 masks alone.`,
		Example: `  parnes import readings.csv --rows patterns/rows.csv -o scene.npz
  parnes import log.csv --column volts --size 64x64 --sensing walsh --order natural --encoding pairs -o scene.npz
  parnes import y.mat --size 264x264 --sensing matrix --matrix phi.mat --block 33 --pixel-order column -o scene.npz`,
		Args: arguments("READINGS"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if !strings.EqualFold(filepath.Ext(f.output), ".npz") {
				return usagef("import needs -o, an .npz file to write; 'parnes recover' makes the picture from that")
			}
			if err := f.check(cmd); err != nil {
				return err
			}
			if err := a.importReadings(args[0], &f); err != nil {
				return a.failed(args[0], err)
			}
			return nil
		},
	}
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "write the measurements to `FILE.npz`")
	f.register(cmd, "`RATIO` of patterns to pixels, to check the count against (default: as many as were read)")
	parsedFlag(cmd, &f.dark, "dark", parsePath, "subtract the `LEVEL` read without light: a number, or a file of dark readings")
	parsedFlag(cmd, &f.noise, "noise", func(text string) (*float64, error) {
		deviation, err := parseNonNegative(text)
		return &deviation, err
	}, "the deviation `SD` of one reading's error, if known; 0 for simulated readings (default: recover estimates it)")
	parsedFlag(cmd, &f.pick.Column, "column", parsePath, "read the column with this `NAME`, or number from 1")
	parsedFlag(cmd, &f.pick.Variable, "variable", parsePath, "read the variable with this `NAME` of an NPZ or MATLAB file")
	alias(cmd, "var", "variable")
	return cmd
}

func (a *app) importReadings(input string, f *importFlags) error {
	if err := checkOutput(f.output, append(f.inputs(), arrayfile.File(input), arrayfile.File(f.dark))...); err != nil {
		return err
	}
	warn := func(text string) { a.warnf("%s", text) }
	r, err := f.load(warn)
	if err != nil {
		return err
	}
	f.pick.Complex, f.pick.Warn = true, warn
	readings, err := arrayfile.Read(input, f.pick)
	if err != nil {
		return err
	}
	dark, err := readDark(f.dark, warn)
	if err != nil {
		return err
	}
	m, err := r.Import(readings, dark, func(text string) { a.warnf("%s: %s", input, text) })
	if err != nil {
		return fmt.Errorf("%s: %w", input, err)
	}
	if f.noise != nil {
		r.RecordNoise(m, *f.noise)
	}
	if err := measure.WriteFile(f.output, m); err != nil {
		return err
	}

	c := contentsOf(input, m)
	emit(a, struct {
		contents
		Output string `json:"output"`
	}{c, f.output})
	a.fieldf("readings", "%s, %s, %s", input, readings.Size(), r.Encoding)
	if p := r.Patterns; p.Sensing == measure.Walsh && p.Rows == nil && p.Mask == nil {
		a.fieldf("order", "%s, pixels by %s", cmp.Or(p.Order, measure.Zigzag), cmp.Or(p.PixelOrder, measure.ByRows))
	}
	c.Input = f.output
	a.printContents(c)
	return nil
}

// readDark reads a number, or else a file of them.
func readDark(text string, warn func(string)) (*arrayfile.Array, error) {
	if text == "" {
		return nil, nil
	}
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		level, err := parseNumber(text)
		if err != nil {
			return nil, usagef("--dark %s: %w", text, err)
		}
		return &arrayfile.Array{Data: []float64{level}}, nil
	}
	a, err := arrayfile.Read(text, arrayfile.Options{Warn: warn})
	if err != nil {
		return nil, fmt.Errorf("--dark takes a number or a file: %w", err)
	}
	return a, nil
}
