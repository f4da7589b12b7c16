package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/measure"
)

// patternKinds returns the kinds whose patterns are shown one at a time.
func patternKinds() []measure.Sensing {
	return []measure.Sensing{measure.Walsh, measure.Fourier, measure.Pixels, measure.Matrix}
}

// benchFlags are those that only the import of patterns takes.
type benchFlags struct {
	monitor                  string
	missing                  *float64
	invertMask, noCorrection bool
}

func patternImport(f *benchFlags) importFamily {
	return importFamily{
		kinds: patternKinds(),
		flags: []string{
			"encoding", "ratio", "seed", "order", "rows", "index-base", "matrix", "block", "pixel-order", "centre",
			"dark", "planes", "monitor", "missing", "invert-mask", "no-correction",
		},
		register: f.register,
		load:     f.load,
		describe: func(a *app, r instrument.Rig) {
			a.fieldf("encoding", "%s", r.Encoding)
			if p := r.Patterns; p.Sensing == measure.Walsh && p.Rows == nil && p.Mask == nil {
				a.fieldf("order", "%s, pixels by %s", cmp.Or(p.Order, measure.Zigzag), cmp.Or(p.PixelOrder, measure.ByRows))
			}
		},
	}
}

func (f *benchFlags) register(cmd *cobra.Command) {
	parsedFlag(cmd, &f.monitor, "monitor", parsePath,
		"divide by a reference detector's `COLUMN` or variable of the same file, or by another file")
	parsedFlag(cmd, &f.missing, "missing", func(text string) (*float64, error) {
		value, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsInf(value, 0) {
			return nil, errors.New("give a finite number")
		}
		return &value, nil
	}, "this `VALUE` marks the holes of a scan, as NaN always does")
	cmd.Flags().BoolVar(&f.invertMask, "invert-mask", false, "the mask of --rows marks what was not measured")
	cmd.Flags().BoolVar(&f.noCorrection, "no-correction", false, "leave offset, drift and wild readings in, and only warn")
}

func (f *benchFlags) load(ctx context.Context, q *importRequest) (err error) {
	q.readings.Missing, q.readings.NoCorrection, q.rig.InvertMask = f.missing, f.noCorrection, f.invertMask
	if err := f.loadMonitor(q); err != nil {
		return err
	}
	q.rig, err = q.load(ctx, (&arrayfile.Array{Shape: q.readings.Values.Shape}).Sides(), q.warn)
	return err
}

func (f *benchFlags) loadMonitor(q *importRequest) error {
	if f.monitor == "" {
		return nil
	}
	if err := q.readMonitor(f.monitor); err != nil {
		return fmt.Errorf("--monitor: %w", err)
	}
	return nil
}

// readMonitor reads a column or a variable of the input, or else a file. The monitor's own
// column is taken out of the readings.
func (q *importRequest) readMonitor(name string) (err error) {
	file, quiet := arrayfile.File(q.input), q.warn
	q.warn = func(string) {} // the file's faults have been told
	defer func() { q.warn = quiet }()
	r := &q.readings
	if q.pick.Variable != "" {
		r.Monitor, err = q.readArray(file, arrayfile.Options{Variable: q.pick.Variable, Column: name})
	}
	if r.Monitor == nil {
		r.Monitor, err = q.readArray(file+":"+name, arrayfile.Options{})
	}
	if _, statErr := os.Stat(arrayfile.File(name)); err != nil && statErr == nil {
		r.Monitor, err = q.readArray(name, arrayfile.Options{})
	}
	if err != nil {
		return err
	}
	if slices.Equal(r.Values.Data, r.Monitor.Data) {
		return errors.New("these are the readings themselves; name the reference detector's column")
	}
	r.Values = withoutColumn(r.Values, r.Monitor.Data)
	return nil
}

// withoutColumn returns a table less the column with those values, if it has one.
func withoutColumn(a *instrument.Array, values []float64) *instrument.Array {
	if len(a.Shape) != 2 || a.Imag != nil {
		return a
	}
	table, columns := arrayfile.Array{Shape: a.Shape, Data: a.Data}, a.Shape[1]
	for c := range columns {
		if !slices.Equal(table.Column(c), values) {
			continue
		}
		rest := &instrument.Array{Shape: []int{a.Shape[0], columns - 1}}
		for row := range slices.Chunk(a.Data, columns) {
			rest.Data = append(append(rest.Data, row[:c]...), row[c+1:]...)
		}
		if len(a.Names) == columns {
			rest.Names = slices.Concat(a.Names[:c], a.Names[c+1:])
		}
		return rest
	}
	return a
}
