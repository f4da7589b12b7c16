package batch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/parnes-cs/parnes/internal/app/job"
)

// A scripted executor does what its function says.
type scripted struct {
	slots int
	do    func(job.Job) error
}

func (s scripted) Slots() int { return s.slots }

func (s scripted) Execute(_ context.Context, j job.Job) (job.Result, error) {
	return job.Result{Row: job.Row{Sampling: &job.Sampling{Status: "done"}}}, s.do(j)
}

func numberedTasks(n int) []Task {
	tasks := make([]Task, n)
	for i := range tasks {
		tasks[i].Inputs = map[job.Role]string{job.Input: fmt.Sprint(i)}
	}
	return tasks
}

func TestOutcomesKeepTheirOrderAndAFailureStopsNothing(t *testing.T) {
	lastStarted := make(chan struct{})
	executor := scripted{2, func(j job.Job) error {
		switch j.Inputs[job.Input] {
		case "0":
			<-lastStarted
		case "1":
			return errors.New("bad")
		case "2":
			return j.Write("../elsewhere", func(io.Writer) error { return nil })
		case "3":
			close(lastStarted)
		}
		return nil
	}}
	var got []string
	must(t, Batch{Tasks: slices.Values(numberedTasks(4)), Executor: executor, Report: func(o Outcome) {
		got = append(got, o.Row.Input+o.Row.Error)
	}}.Run(t.Context()))
	expect(t, got, "0", "1bad", `2the job made an output "../elsewhere" that was not asked for`, "3")
}

func TestAFatalErrorEndsTheBatch(t *testing.T) {
	gone, calls := errors.New("gone"), 0
	err := Batch{Tasks: slices.Values(numberedTasks(100)), Report: func(Outcome) {},
		Executor: scripted{1, func(job.Job) error {
			calls++
			return job.FatalError{Err: gone}
		}}}.Run(t.Context())
	if !errors.Is(err, gone) || calls != 1 {
		t.Errorf("got %v after %d jobs", err, calls)
	}
}

func TestProgressWeighsTasksBySize(t *testing.T) {
	tasks := numberedTasks(2)
	tasks[0].Pixels, tasks[1].Pixels = 1e6, 3e6
	var got []string
	must(t, Batch{
		Tasks: slices.Values(tasks), Report: func(Outcome) {},
		Executor: scripted{1, func(j job.Job) error { j.Progress(0.4); j.Progress(0.2); return nil }},
		Progress: func(p Progress) { got = append(got, fmt.Sprintf("%d/%d %.2f", p.Finished, p.Total, p.Fraction)) },
	}.Run(t.Context()))
	expect(t, got, "0/2 0.00", "0/2 0.10", "1/2 0.25", "1/2 0.55", "2/2 1.00")
}

func TestCells(t *testing.T) {
	row := job.Row{
		Input: "=1+1.png", Sampling: &job.Sampling{Output: " @x,y"},
		Score: &job.Score{PSNR: job.Number(math.Inf(1)), SSIM: -0.5, Exact: true},
	}
	cells, err := csvCells(row, []column{"input", "output", "psnr", "ssim", "exact", "gap", "error"})
	must(t, err)
	expect(t, cells, "'=1+1.png", "' @x,y", "", "-0.5", "true", "", "")
}

func TestExactImagesAreCountedApart(t *testing.T) {
	var s Summary
	for _, psnr := range []float64{20, math.Inf(1), 40} {
		score := &job.Score{PSNR: job.Number(psnr), SSIM: job.Number(min(psnr/100, 1)), Exact: math.IsInf(psnr, 1)}
		s.Add(Outcome{Result: job.Result{Row: job.Row{Sampling: &job.Sampling{Status: "converged"}, Score: score}}})
	}
	s.Add(Outcome{Result: job.Result{Row: job.Row{Error: "bad"}}})
	got := fmt.Sprintf("%d %d %d %.1f %.2f", s.Done, s.Failed, s.Exact, s.PSNR.Value(), s.SSIM.Value())
	expect(t, strings.Fields(got), "3", "1", "1", "30.0", "0.30")
}
