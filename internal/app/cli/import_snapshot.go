package cli

import (
	"context"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/app/rigfile"
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/measure"
)

func cameraImport(bench *benchFlags) importFamily {
	return importFamily{
		kinds:  []measure.Sensing{measure.Snapshot},
		flags:  []string{"masks", "disperse", "dark", "planes", "no-correction"},
		prefer: []string{"meas", "meas_real", "measurement", "y"},
		frames: true, summarise: summariseExposures,
		load: func(ctx context.Context, q *importRequest) error {
			q.readings.NoCorrection = bench.noCorrection
			return loadMasks(ctx, q)
		},
	}
}

// loadMasks looks among the input's own arrays if no file of masks is named.
func loadMasks(ctx context.Context, q *importRequest) (err error) {
	if files := &q.patterns.files; files.Masks == "" && !rigfile.HoldsPictures(q.input) {
		variables, _ := arrayfile.List(ctx, q.input) // without them, the import asks for --masks
		at := slices.IndexFunc(variables, func(v arrayfile.Variable) bool {
			return slices.Contains(rigfile.MaskNames, v.Name)
		})
		if at >= 0 {
			files.Masks = arrayfile.File(q.input) + ":" + variables[at].Name
			q.tell("the masks are taken from " + files.Masks)
		}
	}
	q.rig, err = q.load(ctx, nil, q.warn)
	return err
}

func summariseExposures(a *app, result *instrument.Result) {
	m := result.Sets[0]
	if each := m.Channels / len(m.Y); m.Disperse > 0 {
		a.fieldf("snapshots", "%d, of %d planes that lie %s apart", len(m.Y), each, english.Plural(m.Disperse, "column", ""))
	} else {
		a.fieldf("snapshots", "%d, of %d planes each", len(m.Y), each)
	}
}
