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
	Name    string  `json:"name"`
	Value   float64 `json:"value"`
	Target  *target `json:"target,omitempty"` // nil for a figure that only informs
	Verdict verdict `json:"verdict,omitempty"`
	Detail  string  `json:"detail"` // the measurements behind Value
}

// A target is a required figure and a better one to strive for. Higher is better
// only if Aim is above Must.
type target struct {
	Must float64 `json:"must"`
	Aim  float64 `json:"aim"`
}

// A verdict is the best target that a figure meets.
type verdict string

const (
	metAim  verdict = "aim met"
	metMust verdict = "must met"
	missed  verdict = "missed"
)

func (t target) judge(value float64) verdict {
	if t.Aim > t.Must {
		t.Must, t.Aim, value = -t.Must, -t.Aim, -value
	}
	switch {
	case value <= t.Aim:
		return metAim
	case value <= t.Must:
		return metMust
	}
	return missed
}

// ratio returns the row for our time over another.
func ratio(name string, ours, theirs time.Duration, goal *target) row {
	return row{Name: name, Value: ours.Seconds() / theirs.Seconds(), Target: goal, Detail: brief(ours) + " / " + brief(theirs)}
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
		_, t.err = fmt.Fprintf(w, "%s\n\n| figure | measured | must | aim | verdict | from |\n| --- | --- | --- | --- | --- | --- |\n", machine())
	}
	return t
}

// add prints r, judging it unless it has a verdict already.
func (t *table) add(r row) {
	must, aim := "", ""
	if r.Target != nil {
		must, aim = digits(r.Target.Must), digits(r.Target.Aim)
		if r.Verdict == "" {
			r.Verdict = r.Target.judge(r.Value)
		}
	}
	switch {
	case t.err != nil:
	case t.json:
		t.err = json.NewEncoder(t.w).Encode(r)
	default:
		_, t.err = fmt.Fprintf(t.w, "| %s | %s | %s | %s | %s | %s |\n", r.Name, digits(r.Value), must, aim, r.Verdict, r.Detail)
	}
}

func machine() string {
	processor := runtime.GOARCH
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	if match := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); match != nil {
		processor = string(match[1])
	}
	return fmt.Sprintf("%s, %d cores, %s, %s, %s kernels.", processor, runtime.NumCPU(), runtime.GOOS, runtime.Version(), simd.Name())
}
