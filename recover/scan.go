package recover

import (
	"context"
	"fmt"
	"math"

	"github.com/parnes-cs/parnes/internal/method/smooth"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/solver"
)

// averageScan stands in for the method on a scan whose readings are mostly noise of that
// level, unless the user fixed the bound that the method is to meet.
func (r *recovery) averageScan(ctx context.Context, sys *sensing.System, level float64) (draft, bool) {
	if r.opts.Sigma.rule == fixed {
		return draft{}, false
	}
	picture := smooth.Scan(ctx, sys, level, r.team)
	if picture == nil {
		return draft{}, false
	}
	if r.result.Status == solver.Converged {
		r.result.Status, r.result.Gap = Done, math.NaN()
	}
	r.warn(fmt.Sprintf("each reading is mostly noise, so the picture is not the method's but a local mean: "+
		"a Gaussian blur of %.1f pixels, which hides finer detail", picture.Radius))
	return draft{pix: picture.Pix, sigma: picture.Residual, slack: math.Inf(1)}, true
}
