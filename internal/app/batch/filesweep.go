package batch

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/internal/app/report"
	"github.com/parnes-cs/parnes/measure"
)

// FullFolder gets the recoveries from all readings. It lies inside the output folder of a
// sweep of measurement files.
const FullFolder = "all-readings"

// defaultShares are the parts of a file's readings that are tried if no ratios are given.
var defaultShares = []float64{0.1, 0.2, 0.35, 0.5, 0.7, 0.9}

// accelerations are the ratios that are tried instead on a scan that has more than all of them.
var accelerations = []float64{0.1, 0.125, 0.2, 0.25, 0.333, 0.5}

// NewFileSweep plans a sweep of measurement files. It recovers each from all its
// readings with the grid's first method, and then scores against that picture what
// every method makes of fewer. Of the grid it takes the methods, the target and
// those ratios that are below every file's own.
func NewFileSweep(ctx context.Context, sources []Source, common Settings, grid Grid, dir string) (*Sweep, error) {
	sources = labelled(sources)
	kind, own, err := surveyReadings(ctx, sources, common.Spec.MaxPixels)
	if err != nil {
		return nil, err
	}
	common.Spec.Sensing.Sensing, common.Spec.Recovery = kind, grid.Methods[0]
	full, err := mirror(ctx, sources, common, Layout{Folder: filepath.Join(dir, FullFolder)})
	if err != nil {
		return nil, err
	}
	var all []series
	for _, method := range grid.Methods {
		common.Spec.Recovery = method
		all = append(all, series{common, 1})
	}
	if grid.Ratios == nil && kind == measure.KSpace && own > slices.Max(accelerations) {
		grid.Ratios = accelerations
	}
	s := newSweep(sources, all, ratiosBelow(own, grid.Ratios), grid.TargetPSNR, dir)
	if len(s.ratios) == 0 {
		return nil, fmt.Errorf("the readings amount to a ratio of %.4g%%; give --ratios below that, or leave it out", 100*own)
	}
	s.Untried = grid.Ratios[min(len(s.ratios), len(grid.Ratios)):]
	s.results.Thinned = &report.Thinned{Method: string(grid.Methods[0].Method), Ratio: own}
	s.Tasks = full.Tasks
	return s, s.guard(summaryFiles()...)
}

// surveyReadings returns the files' kind of sensing and the lowest of their ratios.
// A file that cannot be swept gets its error, which is returned if no other can.
func surveyReadings(ctx context.Context, sources []Source, maxPixels int,
) (kind measure.Sensing, lowest float64, _ error) {
	for i := range sources {
		source := &sources[i]
		m, err := job.Await(ctx, func() (*measure.Measurements, error) {
			return job.ReadMeasurements(source.Path, maxPixels)
		})
		if ctx.Err() != nil {
			return "", 0, ctx.Err()
		}
		if source.Err = err; err != nil {
			continue
		}
		if err := job.CheckThinning(m.Sensing); err != nil {
			source.Err = fmt.Errorf("%s: %w", source.Path, err)
			continue
		}
		readings, pixels := m.Dims()
		switch ratio := float64(readings) / float64(pixels); kind {
		case "":
			kind, lowest = m.Sensing, ratio
		case m.Sensing:
			lowest = min(lowest, ratio)
		default:
			return "", 0, fmt.Errorf("%s has %s sensing, and the files before it %s; sweep each kind on its own",
				source.Path, m.Sensing, kind)
		}
	}
	if kind == "" {
		return "", 0, sources[0].Err
	}
	return kind, lowest, nil
}

// ratiosBelow returns those of the ascending ratios that are below own or, for none, round shares of it.
func ratiosBelow(own float64, given []float64) (ratios []float64) {
	if given != nil {
		return slices.DeleteFunc(slices.Clone(given), func(ratio float64) bool { return ratio >= own })
	}
	for _, share := range defaultShares {
		ratio, _ := strconv.ParseFloat(strconv.FormatFloat(share*min(own, 1), 'e', 1, 64), 64) // two digits
		ratios = append(ratios, ratio)
	}
	return ratios
}

// addFull records the recovery from all of a file's readings, and plans those from fewer.
func (s *Sweep) addFull(o Outcome) {
	source := s.sources[o.Task.Name]
	source.reference = o.Row.Output
	s.sources[source.Name] = source
	s.tasksOf(source, func(task Task) bool {
		s.due = append(s.due, task)
		return true
	})
}
