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
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/recover"
)

// A Grid is the settings that a sweep tries on every image.
type Grid struct {
	// Sensings each have a sensing kind's settings, and its first seed.
	Sensings []Settings
	// Yardstick has the settings of lowpass sensing. It is always tried too,
	// with linear recovery.
	Yardstick Settings
	Methods   []job.Recovery
	Ratios    []float64
	Trials    int
}

// A cell is one point of a Grid.
type cell struct {
	Settings
	trial int // from 1
}

func (g Grid) cells() []cell {
	var cells []cell
	add := func(s Settings, method job.Recovery, trials int) {
		first := s.Spec.Sensing.Seed
		s.Spec.Recovery = method
		for _, s.Spec.Sensing.Ratio = range g.Ratios {
			for trial := range trials {
				s.Spec.Sensing.Seed = first + uint64(trial)
				cells = append(cells, cell{s, trial + 1})
			}
		}
	}
	hasYardstick := false
	for _, s := range g.Sensings {
		for _, method := range g.Methods {
			add(s, method, g.Trials)
			hasYardstick = hasYardstick || s.Spec.Sensing.Sensing == measure.Lowpass && method.Method == recover.Linear
		}
	}
	if !hasYardstick {
		trials := 1 // only noise would make its trials differ
		if sensing := g.Yardstick.Spec.Sensing; sensing.Noise > 0 || sensing.SNR != nil {
			trials = g.Trials
		}
		add(g.Yardstick, job.Recovery{Method: recover.Linear}, trials)
	}
	return cells
}

// A Sweep is the plan of a grid on a set of images, and gathers its scores.
type Sweep struct {
	Plan
	shown   map[string]bool // the names of the images that get pictures
	results report.Sweep
}

// NewSweep plans a sweep into a folder. It returns an *OverwriteError if an
// output would replace an input.
func NewSweep(ctx context.Context, sources []Source, grid Grid, dir string) (*Sweep, error) {
	sources = slices.Clone(sources)
	// A name is an image's label in the report, so no two may share one.
	for i, name := range outputNames(sources, func(i int) string { return path.Ext(sources[i].Name) }) {
		sources[i].Name = name
	}
	if err := survey(ctx, job.Run, sources); err != nil {
		return nil, err
	}
	cells, shown := grid.cells(), gallery(sources)
	s := &Sweep{shown: shown, Plan: Plan{Count: len(sources) * len(cells), dir: dir, columns: sweepColumns()}}
	s.Tasks = func(yield func(Task) bool) {
		for _, source := range sources {
			for k, c := range cells {
				task := c.task(source)
				task.Trial = &job.Trial{Number: c.trial, Seed: c.Spec.Sensing.Seed}
				if shown[source.Name] && c.trial == 1 {
					task.AddOutput(job.Thumbnail, s.picture(placeOf(task)), imgio.JPEG)
				}
				if shown[source.Name] && k == 0 {
					task.AddOutput(job.OriginalThumbnail, s.picture(report.Score{Image: source.Name}), imgio.JPEG)
				}
				if !yield(task) {
					return
				}
			}
		}
	}
	return s, s.guard(append(report.Files(), ResultsFile)...)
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
	if o.Row.Error != "" || o.Row.Score == nil {
		s.results.Failures = append(s.results.Failures, report.Failure{Image: o.Task.Name, Error: o.Row.Error})
		return
	}
	score := placeOf(o.Task)
	score.PSNR, score.SSIM = float64(o.Row.PSNR), float64(o.Row.SSIM)
	if o.Row.Exact { // JSON has no infinity
		score.PSNR = math.Inf(1)
	}
	s.results.Scores = append(s.results.Scores, score)
}

// Summarise returns the report on what was added. A target of 0 means none.
func (s *Sweep) Summarise(targetPSNR float64) *report.Summary {
	results := s.results
	results.TargetPSNR = targetPSNR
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
