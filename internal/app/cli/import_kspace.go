package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/measure"
)

// scannerFlags are those that only the import of k-space takes.
type scannerFlags struct {
	coils  string
	axes   []instrument.Axis
	origin instrument.Centre
}

func scannerImport() importFamily {
	var f scannerFlags
	return importFamily{
		kinds:    []measure.Sensing{measure.KSpace},
		flags:    []string{"rows", "centre", "ratio", "seed", "coils", "axes", "origin"},
		part:     "slice",
		prefer:   []string{fastMRIName},
		register: f.register, open: f.open, load: f.load, summarise: summariseScan,
	}
}

func (f *scannerFlags) register(cmd *cobra.Command) {
	parsedFlag(cmd, &f.coils, "coils", parsePath, "take the coils' sensitivity `MAPS` from this file (default: estimated)")
	parsedFlag(cmd, &f.axes, "axes", func(text string) (axes []instrument.Axis, err error) {
		for name := range strings.SplitSeq(strings.ToLower(text), ",") {
			axes = append(axes, instrument.Axis(strings.TrimSuffix(strings.TrimSpace(name), "s")))
		}
		rig := instrument.Rig{Patterns: measure.Options{Sensing: measure.KSpace}, Axes: axes}
		if rig.Validate() != nil {
			err = errors.New("name row and column once each, coil at most once, and call any other axis slice")
		}
		return axes, err
	}, "what the `AXES` of k-space are, such as slice,coil,row,column (default: found)")
	choiceFlag(cmd, &f.origin, "origin", []instrument.Centre{instrument.Auto, instrument.Middle, instrument.Corner},
		"`WHERE` the transform to k-space had the picture's origin: %s (default auto)")
}

func (f *scannerFlags) load(ctx context.Context, q *importRequest) (err error) {
	r := &q.rig
	r.Origin, r.Axes = f.origin, f.axes
	if r.Axes == nil && isBARTName(arrayfile.File(q.input)) {
		if r.Axes, err = bartAxes(q); err != nil {
			return err
		}
	}
	if *r, err = q.patterns.files.LoadRig(ctx, *r, nil, q.warn); err != nil {
		return fmt.Errorf("--rows: %w", err)
	}
	if f.coils != "" {
		if r.Coils, err = q.readArray(f.coils, arrayfile.Options{Complex: true}); err != nil {
			return fmt.Errorf("--coils: %w", err)
		}
	}
	return nil
}

// open leaves the whole array to a user who names its axes, or gives maps that may differ by slice.
func (f *scannerFlags) open(q *importRequest) *volume {
	if f.axes != nil || f.coils != "" {
		return nil
	}
	return openVolume(q)
}

// bartAxes returns the axes that BART's format prescribes, or nil.
func bartAxes(q *importRequest) ([]instrument.Axis, error) {
	shape := q.readings.Values.Shape
	// BART's first three dimensions are those of k-space, and its fourth is the coil.
	axes := slices.Repeat([]instrument.Axis{instrument.Slice}, len(shape))
	plane := []instrument.Axis{instrument.Row, instrument.Column}
	for i, length := range shape {
		switch {
		case i == 3:
			axes[i] = instrument.Coil
		case i > 3 || length == 1:
		case len(plane) == 0:
			return nil, fmt.Errorf("%s: BART's three spatial dimensions are %d×%d×%d, and three-dimensional scans are not "+
				"covered; run 'bart fft -i -u 1' on it and give --axes slice,row,column,coil, or say with --axes what "+
				"they are", q.input, shape[0], shape[1], shape[2])
		default:
			axes[i], plane = plane[0], plane[1:]
		}
	}
	if len(plane) > 0 {
		return nil, nil
	}
	return axes, nil
}

func isBARTName(file string) bool {
	return strings.HasSuffix(strings.ToLower(file), ".cfl") || strings.HasSuffix(strings.ToLower(file), ".hdr")
}

// summariseScan shows what was found, with the figures of one slice.
func summariseScan(a *app, result *instrument.Result) {
	if a.quiet || a.json {
		return
	}
	m := result.Sets[len(result.Sets)/2]
	scan := sensing.ScanOf(sensing.Of(m), m.Y)
	axes := strings.ReplaceAll(strings.Trim(fmt.Sprint(result.Layout.Axes), "[]"), " ", ",")
	a.fieldf("axes", "%s", axes)
	a.fieldf("centring", "frequency zero in the %s, the picture's origin in the %s",
		result.Layout.Centre, result.Layout.Origin)
	a.fieldf("mask", "%v: acceleration %.1f", scan.Mask, 1/scan.Share())
	survey, coils := scan.Survey(), english.Plural(scan.Coils(), "coil", "")
	if survey.Virtual < scan.Coils() {
		coils += fmt.Sprintf(", compressed to at most %d for the recovery", survey.Virtual)
	}
	if centre := scan.Centre(); scan.Maps != nil {
		coils += ", with given maps"
	} else if scan.Coils() > 1 {
		coils += fmt.Sprintf(", with maps from the central %d×%d points", centre.Width, centre.Height)
	}
	a.fieldf("coils", "%s", coils)
	if scan.Coils() > 1 {
		a.fieldf("coil noise", "at most %.3g, correlated by up to %.2f", survey.Noise, survey.Correlation)
	}
}
