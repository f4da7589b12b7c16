package speed

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"regexp"
	"runtime"
	"strconv"
	"time"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// A row is one measured figure.
type row struct {
	Name   string  `json:"name"`
	Value  float64 `json:"value"`
	Detail string  `json:"detail"` // the measurements behind Value
}

// ratio returns the row for our time over another.
func ratio(name string, ours, theirs time.Duration) row {
	return row{Name: name, Value: ours.Seconds() / theirs.Seconds(), Detail: brief(ours) + " / " + brief(theirs)}
}

// with returns the row with one more detail.
func (r row) with(format string, args ...any) row {
	r.Detail += "; " + fmt.Sprintf(format, args...)
	return r
}

// brief writes a time with three digits.
func brief(d time.Duration) string {
	switch {
	case d < time.Millisecond:
		return digits(d.Seconds()*1e6) + " µs"
	case d < time.Second:
		return digits(d.Seconds()*1e3) + " ms"
	}
	return digits(d.Seconds()) + " s"
}

func digits(x float64) string {
	if x >= 100 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 3, 64)
}

// A table prints rows as they come. It keeps the first error in writing.
type table struct {
	w    io.Writer
	json bool
	err  error
}

func newTable(w io.Writer, asJSON bool) *table {
	t := &table{w: w, json: asJSON}
	if !asJSON {
		_, t.err = fmt.Fprintf(w, "%s\n\n| figure | value | from |\n| --- | --- | --- |\n", machine())
	}
	return t
}

func (t *table) add(r row) {
	switch {
	case t.err != nil:
	case t.json:
		t.err = json.NewEncoder(t.w).Encode(r)
	default:
		_, t.err = fmt.Fprintf(t.w, "| %s | %s | %s |\n", r.Name, digits(r.Value), r.Detail)
	}
}

func machine() string {
	processor := runtime.GOARCH
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	if match := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); match != nil {
		processor = string(match[1])
	}
	return fmt.Sprintf("%s, %d cores, %s, %s, %s kernels.",
		processor, runtime.NumCPU(), runtime.GOOS, runtime.Version(), simd.Name())
}
