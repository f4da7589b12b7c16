package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"sync"

	"github.com/parnes-cs/parnes/internal/app/report"
)

const (
	warningPrefix = "warning: "
	errorPrefix   = "parnes: "
)

// A console writes results to stdout and everything else to stderr, a line at
// a time, from any goroutine. Control characters in a line are escaped, so that
// a file's name cannot steer the terminal.
type console struct {
	json, quiet bool

	mu             sync.Mutex
	stdout, stderr io.Writer
	writeErr       error // the first failure to write a result
}

// printf writes a line of readable results, unless --json or --quiet is given.
func (c *console) printf(format string, args ...any) {
	if !c.json && !c.quiet {
		c.result(report.TerminalText(fmt.Sprintf(format, args...)))
	}
}

// fieldf writes a labelled line of readable results.
func (c *console) fieldf(label, format string, args ...any) {
	c.printf("%s", field(label, fmt.Sprintf(format, args...)))
}

func field(label, value string) string { return fmt.Sprintf("%-13s %s", label, value) }

// emit writes a JSON line if --json is given.
func emit[T any](a *app, value T) {
	if !a.json {
		return
	}
	line, err := json.Marshal(value)
	if err != nil {
		panic(err) // a result type that cannot hold its values is a bug
	}
	a.result(string(line))
}

// notef writes a line of progress, unless --quiet is given.
func (c *console) notef(format string, args ...any) {
	if !c.quiet {
		c.message(fmt.Sprintf(format, args...))
	}
}

func (c *console) warnf(format string, args ...any) {
	c.message(warningPrefix + fmt.Sprintf(format, args...))
}

func (c *console) errorf(format string, args ...any) {
	c.message(errorPrefix + fmt.Sprintf(format, args...))
}

func (c *console) result(line string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if _, err := fmt.Fprintln(c.stdout, line); err != nil && c.writeErr == nil {
		c.writeErr = fmt.Errorf("cannot print the results: %w", err)
	}
}

func (c *console) message(line string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	fmt.Fprintln(c.stderr, report.TerminalText(line))
}
