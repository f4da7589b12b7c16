package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/parnes-cs/parnes/internal/app/batch"
	"github.com/parnes-cs/parnes/internal/app/report"
)

// A tally reports a batch's outcomes as they come, and sums them up at the end.
type tally struct {
	app *app
	batch.Summary
	begun time.Time
	spell func(batch.Outcome) string
	// asResults makes each outcome's line a result, as it is when nothing else
	// records it. Otherwise the lines are progress, and a bar replaces them.
	asResults bool
	terminal  bool
	said      batch.Repeats // a sweep would repeat a file's warning for each setting

	folder string       // the output folder, once it is open
	kept   atomic.Int64 // the files moved aside in it
}

func (a *app) newTally(spell func(batch.Outcome) string) *tally {
	return &tally{app: a, begun: time.Now(), spell: spell, terminal: isTerminal(os.Stderr)}
}

// keptNamed is how many of the files that are moved aside get a warning each.
const keptNamed = 10

// openFolder opens a plan's output folder, and says where the user's files in it go.
func (t *tally) openFolder(plan *batch.Plan) (*batch.Folder, error) {
	folder, err := batch.OpenFolder(plan, version())
	if err != nil {
		return nil, err
	}
	t.folder = folder.Dir()
	folder.Kept = func(from, to string) {
		if n := t.kept.Add(1); n <= keptNamed {
			t.app.warnf("%s was not written by parnes, or was changed since; it is kept as %s", from, to)
		} else if n == keptNamed+1 {
			t.app.warnf("more such files are kept in %s", filepath.Join(t.folder, batch.AsideFolder))
		}
	}
	return folder, nil
}

// stopped adds how far the batch got to an error that ended it.
func (t *tally) stopped(err error, units string) error {
	cut, ok := errors.AsType[batch.CutShort](err)
	if !ok {
		return err
	}
	progress := fmt.Sprintf("after %d of %d %s", cut.Finished, cut.Total, units)
	if t.folder != "" {
		progress += "; run the same command again to resume"
	}
	return unfinished{err, progress}
}

func (t *tally) add(o batch.Outcome) {
	t.app.emitRow(o)
	t.count(o)
}

// count is add without the JSON line.
func (t *tally) count(o batch.Outcome) {
	t.Add(o)
	for _, line := range complaints(o) {
		if !t.said.Seen(o.Row.Input, line) {
			t.app.message(line)
		}
	}
	text := "failed"
	if o.Row.Error == "" {
		text = t.spell(o)
	}
	count, name := fmt.Sprintf("[%*d/%d] ", len(strconv.Itoa(o.Total)), o.Index+1, o.Total), o.Row.Input
	if !t.asResults { // the table has the whole name
		const leastName = 12
		name = report.Shorten(report.TerminalText(name), max(report.TextWidth-len(count+": "+text), leastName))
	}
	line := count + name + ": " + text
	if t.asResults && !t.app.json {
		t.app.printf("%s", line)
	} else if !t.terminal {
		t.app.notef("%s", line)
	}
}

// printf writes a line of the summary, which gives way to JSON on stdout.
func (t *tally) printf(format string, args ...any) {
	if t.app.json {
		t.app.notef(format, args...)
	} else {
		t.app.printf(format, args...)
	}
}

func (t *tally) fieldf(label, format string, args ...any) {
	t.printf("%s", field(label, fmt.Sprintf(format, args...)))
}

func (t *tally) printCounts(label string, passedOver int) {
	counts := []string{fmt.Sprintf("%d done", t.Done)}
	if t.Skipped > 0 {
		counts = append(counts, fmt.Sprintf("%d skipped (finished earlier)", t.Skipped))
	}
	if t.Failed > 0 {
		counts = append(counts, fmt.Sprintf("%d failed", t.Failed))
	}
	t.fieldf(label, "%s", strings.Join(counts, ", "))
	if t.Unconverged > 0 {
		t.fieldf("unconverged", "%d (see their status)", t.Unconverged)
	}
	if t.Inherited > 0 {
		t.app.warnf("%d of the results are an earlier version's, which may differ from this one's; "+
			"to redo them, choose a new output folder", t.Inherited)
	}
	if n := t.kept.Load(); n > 0 {
		t.fieldf("kept aside", "%d in %s", n, filepath.Join(t.folder, batch.AsideFolder))
	}
	if passedOver > 0 {
		t.fieldf("passed over", "%d (hidden, of another type, outputs or links back)", passedOver)
	}
	t.fieldf("time", "%s", spellTime(time.Since(t.begun)))
}

func (t *tally) printMeans() {
	if t.PSNR.Count > 0 {
		linear := "" // only a mean over the same images compares
		if t.Linear.Count == t.PSNR.Count {
			linear = fmt.Sprintf(" (linear inversion: %.2f dB)", t.Linear.Value())
		}
		t.fieldf("mean PSNR", "%.2f dB over %d%s", t.PSNR.Value(), t.PSNR.Count, linear)
		if t.PlanePSNR.Count > 0 {
			t.fieldf("by planes", "%.2f dB, the mean of each band's or frame's own PSNR", t.PlanePSNR.Value())
		}
		t.fieldf("mean SSIM", "%.4f", t.SSIM.Value())
	}
	if t.Exact > 0 {
		t.fieldf("exact", "%d (not in the means)", t.Exact)
	}
}

// verdict returns the error that the command ends with.
func (t *tally) verdict() error {
	if t.Failed > 0 {
		return errReported
	}
	return nil
}
