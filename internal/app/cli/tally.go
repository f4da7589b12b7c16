package cli

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/parnes-cs/parnes/internal/app/batch"
)

// A tally reports a batch's outcomes as they come, and sums them up at the end.
type tally struct {
	app *app
	batch.Summary
	total int
	begun time.Time
	spell func(batch.Outcome) string
	// asResults makes each outcome's line a result, as it is when nothing else
	// records it. Otherwise the lines are progress, and a bar replaces them.
	asResults bool
	terminal  bool
	said      batch.Repeats // a sweep would repeat a file's warning for each setting
}

func (a *app) newTally(total int, spell func(batch.Outcome) string) *tally {
	return &tally{app: a, total: total, begun: time.Now(), spell: spell, terminal: isTerminal(os.Stderr)}
}

func (t *tally) add(o batch.Outcome) {
	t.Add(o)
	t.app.emitRow(o)
	for _, line := range complaints(o) {
		if !t.said.Seen(o.Row.Input, line) {
			t.app.message(line)
		}
	}
	text := "failed"
	if o.Row.Error == "" {
		text = t.spell(o)
	}
	line := fmt.Sprintf("[%*d/%d] %s: %s", len(strconv.Itoa(t.total)), o.Index+1, t.total, o.Row.Input, text)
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
