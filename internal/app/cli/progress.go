package cli

import (
	"fmt"
	"io"
	"os"
	"sync/atomic"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"

	"github.com/parnes-cs/parnes/internal/app/batch"
	"github.com/parnes-cs/parnes/internal/app/report"
)

const barSteps = 1000

func isTerminal(file *os.File) bool {
	return term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// progressBar draws a bar on stderr until done is called, and keeps the console's
// lines above it. Under --quiet or without a terminal, update is nil.
func (c *console) progressBar() (update func(batch.Progress), done func()) {
	if c.quiet || !isTerminal(os.Stderr) {
		return nil, func() {}
	}
	var latest atomic.Pointer[batch.Progress]
	latest.Store(&batch.Progress{})
	begun := time.Now()
	screen := mpb.New(mpb.WithOutput(os.Stderr), mpb.WithWidth(16))
	text := decor.Any(func(decor.Statistics) string { return describeProgress(*latest.Load(), time.Since(begun)) })
	// The bar is never complete: done removes it.
	bar := screen.New(barSteps+1, mpb.BarStyle().Padding(" "), mpb.AppendDecorators(text))
	restore := c.divert(screen)
	update = func(p batch.Progress) {
		latest.Store(&p)
		bar.SetCurrent(int64(p.Fraction * barSteps))
	}
	return update, func() {
		fmt.Fprint(os.Stderr, "\r") // an echoed ^C would shift the erasure of the bar
		bar.Abort(true)
		screen.Wait()
		restore()
	}
}

// divert sends the lines that are meant for the terminal to w instead.
func (c *console) divert(w io.Writer) (restore func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	stdout, stderr := c.stdout, c.stderr
	c.stderr = w
	if isTerminal(os.Stdout) {
		c.stdout = w
	}
	return func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.stdout, c.stderr = stdout, stderr
	}
}

func describeProgress(p batch.Progress, elapsed time.Duration) string {
	text := fmt.Sprintf("%3.0f%%", 100*p.Fraction)
	if p.Total > 1 {
		text += fmt.Sprintf("  %d of %d", p.Finished, p.Total)
	}
	if p.Stage != "" {
		text += "  " + report.TerminalText(p.Stage)
	}
	if p.Left > 0 && elapsed > time.Second && (p.Finished > 0 || p.Fraction > 0.05) { // earlier estimates are noise
		text += ", about " + spellTime(max(p.Left, time.Second).Round(time.Second)) + " left"
	}
	return text
}

func spellTime(d time.Duration) string { return report.FormatTime(d) }
