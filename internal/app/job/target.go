package job

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/recover"
	"github.com/parnes-cs/parnes/solver"
)

// estimateOf returns a result's estimate against the peak that a score would use. Where the
// image has none of its own, its range of values stands for the original's.
func (w *work) estimateOf(result *recover.Result) *Estimate {
	e, img := result.Estimate, result.Image
	if e == nil {
		return &Estimate{Number(math.NaN()), Number(math.NaN())}
	}
	peak := cmp.Or(w.Peak, img.Peak, floats.Max(img.Pix)-floats.Min(img.Pix), 1)
	return &Estimate{Number(e.PSNR(peak)), Number(e.Uncertainty)}
}

const (
	// firstLook is the ratio of the first estimate, and leastLook its fewest readings.
	firstLook, leastLook = 0.01, 128
	// From one estimate to the next, the readings grow by a factor between these.
	leastGrowth, mostGrowth = 1.04, 2
)

// steepest returns more decibels than doubling a ratio commonly gains, so that the search
// nears its target from below.
func steepest(ratio float64) float64 { return 5.5 + 14*ratio }

// stopAtTarget returns the start of an adaptive scan, up to the first estimate that reaches the
// target. Like an instrument, it decides from the readings so far, and never goes back.
func (w *work) stopAtTarget(ctx context.Context, all *measure.Measurements) (*measure.Measurements, error) {
	count, pixels := all.Dims()
	most := float64(count) / float64(pixels)
	opts := w.Recovery
	opts.Jobs, opts.Estimate = w.cores, true
	for ratio := max(firstLook, leastLook/float64(pixels)); ; {
		m, err := thin(all, ratio)
		if err != nil {
			return nil, err
		}
		w.enter(fmt.Sprintf("estimating quality at %.3g%%", 100*min(ratio, most)))
		if w.Recovery.Timeout > 0 {
			opts.Timeout = max(w.Recovery.Timeout-time.Since(w.begun), time.Nanosecond)
		}
		result, err := recoverImage(ctx, m, opts)
		if err != nil {
			return nil, err
		}
		w.Row.Estimate = w.estimateOf(result)
		psnr, growth := float64(w.Row.PSNREstimate), float64(mostGrowth)
		switch {
		case psnr >= w.TargetPSNR:
			return m, nil
		case result.Status == solver.TimeLimit:
			w.warn(fmt.Sprintf("the time ran out before the estimate reached %g dB; raise --timeout", w.TargetPSNR))
			return m, nil
		case m == all:
			w.warn(fmt.Sprintf("the estimate did not reach %g dB with all %.4g%% of readings", w.TargetPSNR, 100*most))
			return m, nil
		case !math.IsNaN(psnr):
			growth = min(max(math.Exp2((w.TargetPSNR-psnr)/steepest(ratio)), leastGrowth), mostGrowth)
		}
		ratio *= growth
	}
}
