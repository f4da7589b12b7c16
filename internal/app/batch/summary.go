package batch

import (
	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/internal/kernel/status"
)

// A Summary counts outcomes. Those found finished count in all but Done.
type Summary struct {
	Done, Skipped, Failed int
	// Inherited counts those of Skipped that the first release finished.
	Inherited int
	// Unconverged counts the recoveries that stopped short of their tolerance.
	Unconverged int
	// Exact counts the images identical to their reference. Their PSNR is
	// infinite, so they are in none of the means.
	Exact              int
	PSNR, SSIM, Linear Mean
	// PlanePSNR averages the stacks' mean PSNR of a band or frame.
	PlanePSNR Mean
}

// StoppedShort reports whether a finished job's recovery did not reach its tolerance.
func StoppedShort(row job.Row) bool {
	end := status.Status(row.Status)
	return end != status.Converged && end != status.Done
}

// A Mean averages the finite numbers that it is given.
type Mean struct {
	Count int
	sum   float64
}

func (m *Mean) add(n job.Number) {
	if n.Finite() {
		m.Count++
		m.sum += float64(n)
	}
}

// Value returns the mean, or NaN if there is nothing in it.
func (m Mean) Value() float64 { return m.sum / float64(m.Count) }

// Add counts an outcome.
func (s *Summary) Add(o Outcome) {
	switch {
	case o.Row.Error != "":
		s.Failed++
		return
	case o.Skipped:
		s.Skipped++
	default:
		s.Done++
	}
	if o.Inherited {
		s.Inherited++
	}
	if o.Row.Sampling != nil && StoppedShort(o.Row) {
		s.Unconverged++
	}
	switch {
	case o.Row.Score == nil:
	case o.Row.Exact:
		s.Exact++
	default:
		s.PSNR.add(o.Row.PSNR)
		s.SSIM.add(o.Row.SSIM)
		if o.Row.PlaneScores != nil {
			s.PlanePSNR.add(o.Row.MeanPSNR)
		}
		if o.Row.Baseline != nil {
			s.Linear.add(o.Row.PSNRLinear)
		}
	}
}
