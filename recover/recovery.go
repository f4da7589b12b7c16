package recover

import (
	"context"
	"errors"
	"math"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/reduce"
	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/method/methods"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/solver"
)

// A recovery is the state of one call of Image or Operator.
type recovery struct {
	opts     Options
	method   *method.Method
	header   *measure.Header
	team     *par.Team
	deadline time.Time

	// result sums up the planes that are done, and pix holds them.
	result   Result
	pix      []float64
	warnings []string
	reported float64
}

func newRecovery(h *measure.Header, opts Options) *recovery {
	r := &recovery{opts: opts, method: methods.Lookup(opts.Method), header: h, team: par.New(opts.Jobs)}
	r.result.Status, r.result.Gap = Done, math.NaN()
	if r.method.Certified {
		r.result.Status, r.result.Gap = solver.Converged, 0
	}
	if opts.Timeout > 0 {
		r.deadline = time.Now().Add(opts.Timeout)
	}
	return r
}

// recoverSystem adds a system's planes to the result. Sigma is its share of a fixed bound.
func (r *recovery) recoverSystem(ctx context.Context, sys *sensing.System, sigma float64, share span) error {
	r.warn(sys.Warnings...)
	r.checkRepeats(sys)
	// What no image explains counts once, however the planes are then divided.
	r.result.Residual = math.Hypot(r.result.Residual, sys.Unexplained)
	r.result.Sigma = math.Hypot(r.result.Sigma, sys.Unexplained)
	level := r.knownNoise(sys, sigma)
	if r.method.Direct != nil {
		return r.invert(ctx, sys, level, share)
	}
	if r.opts.Sigma.rule == fixed && sys.Unexplained > sigma+rounding(sys) {
		r.stop(status.Infeasible)
	}
	if meaning := sys.Setup.Meaning; len(sys.Channels) > 1 && (meaning == sensing.Bands || meaning == sensing.Frames) {
		return r.recoverStack(ctx, sys, level, share)
	}
	lo, hi := r.pixelRange()
	if sys.NonNegative {
		lo = max(lo, 0)
	}
	if sys.Ceiling > 0 && math.IsInf(hi, 1) {
		hi = sys.Ceiling
	}
	d, err := r.solve(ctx, sys, level, lo, hi, share)
	if err == nil {
		r.deliver(ctx, sys, d)
	}
	return err
}

// pixelRange returns the bounds on a sample. Those of a complex image are its magnitude's.
func (r *recovery) pixelRange() (lo, hi float64) {
	if r.header.Planes == imgio.Complex {
		return math.Inf(-1), math.Inf(1)
	}
	return r.header.Depth.Range()
}

// fit enforces a draft's bound on the residual in float64, and sets its residual.
func (r *recovery) fit(ctx context.Context, sys *sensing.System, d *draft) {
	p := inverse.Raw(sys, r.team)
	p.Done = ctx.Done()
	if d.pix == nil {
		_, n := p.Dims()
		d.pix = huge.Make[float64](n)
		p.Linear(d.pix)
		r.result.Products++
	} else if !math.IsInf(d.slack, 1) {
		p.Fit(d.pix, d.slack)
	}
	d.residual = p.Residual(d.pix)
}

// deliver adds a draft to the result.
func (r *recovery) deliver(ctx context.Context, sys *sensing.System, d draft) {
	if !sys.Restores || r.opts.Sigma.rule == fixed {
		r.fit(ctx, sys, &d)
	}
	residual := d.residual
	r.checkPicture(sys, d)
	if sys.Steps > 0 { // steps come near the bound, but need not reach it
		if r.opts.Sigma.rule == fixed && residual > 1.05*d.sigma+1e-3*d.signal {
			r.stop(status.Stalled)
		}
		d.sigma = max(d.sigma, residual)
	}
	r.result.Sigma = math.Hypot(r.result.Sigma, d.sigma)
	r.add(sys, d.pix, residual)
}

// add appends finished planes to the image.
func (r *recovery) add(sys *sensing.System, pix []float64, residual float64) {
	r.result.Residual = math.Hypot(r.result.Residual, residual)
	if sys.Finish != nil {
		sys.Finish(pix)
	}
	if total := r.header.Width * r.header.Height * r.header.Channels; r.pix == nil && len(pix) == total {
		r.pix = pix
	} else if r.pix == nil {
		r.pix = append(huge.Make[float64](total)[:0], pix...)
	} else {
		r.pix = append(r.pix, pix...)
	}
}

// conclude returns the result, which keeps nothing else alive.
func (r *recovery) conclude() (*Result, error) {
	h, result, warnings := r.header, r.result, r.warnings
	if top := reduce.NormInf(r.pix, r.team); math.IsNaN(top) || math.IsInf(top, 0) {
		return nil, errors.New("the recovery met a number that is not finite; rescale the readings to be near 1")
	}
	for plane := r.pix; len(r.pix) < h.Width*h.Height*h.Channels; { // grey that was stored as colour
		r.pix = append(r.pix, plane...)
	}
	result.Image = &imgio.Image{
		Width: h.Width, Height: h.Height, Channels: h.Channels, Planes: h.Planes,
		Depth: h.Depth, Peak: h.Peak, Pix: r.pix,
	}
	if r.opts.Sigma.rule == fixed && r.method.Uses(method.TakesSigma) {
		result.Sigma = r.opts.Sigma.value
	}
	if warnings != nil {
		result.warnings = &warnings
	}
	return &result, nil
}

// stop records how a stage ended. A limit outlasts success, and Infeasible outlasts all.
func (r *recovery) stop(s status.Status) {
	if s != status.Converged && s != status.Done && r.result.Status != solver.Infeasible {
		r.result.Status = solver.Status(s)
	}
}

// rounding returns the residual that floating-point error alone can cause.
func rounding(sys *sensing.System) float64 {
	var norm float64
	for _, channel := range sys.Channels {
		norm = math.Hypot(norm, floats.Norm(channel.Y, 2))
	}
	return 1e-10 * norm
}
