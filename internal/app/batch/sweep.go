package batch

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/internal/app/report"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/recover"
)

// A Sweep is the plan of a grid on a set of inputs, and gathers its scores.
type Sweep struct {
	Plan
	// Untried lists the ratios that were asked for, but that a file lacks the readings for.
	Untried []float64

	sources map[string]Source // by name
	series  []series
	ratios  []float64
	shown   map[string]bool // the names of the images that get pictures
	due     []Task          // what the outcomes so far have made possible
	probed  map[report.Probe]bool
	results report.Sweep
}

// NewSweep plans a sweep of images into a folder. It returns an *OverwriteError if
// an output would replace an input.
func NewSweep(ctx context.Context, sources []Source, grid Grid, dir string) (*Sweep, error) {
	sources = labelled(sources)
	if err := survey(ctx, grid.Yardstick.Spec, sources); err != nil {
		return nil, err
	}
	s := newSweep(sources, grid.series(), grid.Ratios, grid.TargetPSNR, dir)
	s.Tasks = func(yield func(Task) bool) {
		for _, source := range sources {
			if !s.tasksOf(source, yield) {
				return
			}
		}
	}
	return s, s.guard(summaryFiles()...)
}

// labelled returns the sources with names that no two share, as the report needs them.
func labelled(sources []Source) []Source {
	sources = slices.Clone(sources)
	for i, name := range outputNames(sources, func(i int) string { return path.Ext(sources[i].Name) }) {
		sources[i].Name = name
	}
	return sources
}

func newSweep(sources []Source, all []series, ratios []float64, target float64, dir string) *Sweep {
	s := &Sweep{
		Plan: Plan{dir: dir, columns: sweepColumns(anyStack(sources))}, series: all, ratios: ratios,
		sources: map[string]Source{}, shown: gallery(sources), probed: map[report.Probe]bool{},
	}
	s.results.TargetPSNR = target
	s.results.Adaptive = sensing.Names[string](func(kind *sensing.Kind) bool { return kind.Adapts })
	for _, method := range recover.Methods() {
		s.results.Methods = append(s.results.Methods, string(method))
	}
	for _, source := range sources {
		s.sources[source.Name] = source
	}
	return s
}

// tasksOf yields the tasks of one image, and reports whether all were taken.
func (s *Sweep) tasksOf(source Source, yield func(Task) bool) bool {
	for i, one := range s.series {
		for k, ratio := range s.ratios {
			tasks := one.tasks(source, ratio)
			if first := &tasks[0]; s.shown[source.Name] {
				first.AddOutput(job.Thumbnail, s.picture(placeOf(*first)), imgio.JPEG)
				if i == 0 && k == 0 {
					first.AddOutput(job.OriginalThumbnail, s.picture(report.Score{Image: source.Name}), imgio.JPEG)
				}
			}
			for _, task := range tasks {
				if !yield(task) {
					return false
				}
			}
		}
	}
	return true
}

// More returns the runs that had to wait for those added so far, and after them the
// next runs of the search for the target. It is a Batch's More.
func (s *Sweep) More() (tasks []Task) {
	if tasks, s.due = s.due, nil; len(tasks) > 0 || s.results.TargetPSNR == 0 {
		return tasks
	}
	for _, probe := range report.Summarise(s.results).Probes() {
		if s.probed[probe] { // and failed
			continue
		}
		s.probed[probe] = true
		for _, one := range s.series {
			if string(one.Spec.Recovery.Method) == probe.Method && string(one.Spec.Sensing.Sensing) == probe.Sensing {
				tasks = append(tasks, one.tasks(s.sources[probe.Image], probe.Ratio)...)
			}
		}
	}
	return tasks
}

// gallery picks the images whose pictures the report has room for. Picking by a
// hash spreads them over the set, and changes few of them when the set grows.
func gallery(sources []Source) map[string]bool {
	type ranked struct {
		rank [sha256.Size]byte
		name string
	}
	all := make([]ranked, len(sources))
	for i, s := range sources {
		all[i] = ranked{sha256.Sum256([]byte(s.Name)), s.Name}
	}
	slices.SortFunc(all, func(a, b ranked) int { return bytes.Compare(a.rank[:], b.rank[:]) })
	shown := map[string]bool{}
	for _, r := range all[:min(len(all), report.GallerySize)] {
		shown[r.name] = true
	}
	return shown
}

// placeOf returns a task's place in the report, as a score without figures.
func placeOf(t Task) report.Score {
	return report.Score{
		Image: t.Name, Method: string(t.Spec.Recovery.Method), Sensing: string(t.Spec.Sensing.Sensing),
		Ratio: t.Spec.Sensing.Ratio, Trial: t.Trial.Number,
	}
}

// picture returns where the thumbnail for a place is kept between runs.
func (s *Sweep) picture(p report.Score) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q %s %s %v", p.Image, p.Method, p.Sensing, p.Ratio))
	return filepath.Join(s.dir, stateFolder, "pictures", hex.EncodeToString(sum[:12])+".jpg")
}

// Add records an outcome for the report.
func (s *Sweep) Add(o Outcome) {
	for _, text := range o.Warnings {
		s.results.Warnings = append(s.results.Warnings, report.Remark{Image: o.Task.Name, Text: text})
	}
	if o.Row.Error == "" && o.Task.Trial == nil {
		s.addFull(o)
		return
	}
	if o.Row.Error != "" || o.Row.Score == nil {
		s.results.Failures = append(s.results.Failures, report.Remark{Image: o.Task.Name, Text: o.Row.Error})
		return
	}
	score := placeOf(o.Task)
	score.PSNR, score.SSIM, score.Seconds = float64(o.Row.PSNR), float64(o.Row.SSIM), o.Row.Seconds
	score.Search = !slices.Contains(s.ratios, score.Ratio)
	if o.Row.Exact { // JSON has no infinity
		score.PSNR = math.Inf(1)
	}
	s.results.Scores = append(s.results.Scores, score)
}

// Summarise returns the report on what was added.
func (s *Sweep) Summarise() *report.Summary {
	results := s.results
	results.Picture = func(p report.Score) []byte {
		if !s.shown[p.Image] { // any that it has are an earlier sweep's
			return nil
		}
		jpeg, _ := os.ReadFile(s.picture(p)) // the report does without
		return jpeg
	}
	results.Original = func(image string) []byte { return results.Picture(report.Score{Image: image}) }
	return report.Summarise(results)
}
