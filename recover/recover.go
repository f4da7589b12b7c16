package recover

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/solver"
)

// Done is the status of a method that has no optimality test and ran to its end.
const Done = solver.Status(status.Done)

// A Result is a recovered image and what is known of its quality.
type Result struct {
	// Image has the measured image's size, depth and units. Its samples are not
	// yet clipped or rounded to that depth.
	Image *imgio.Image
	// Status is solver.Converged only if the optimality test was met, for PARNES
	// on every grid.
	Status solver.Status
	// Residual is ‖A x − y‖₂ over all channels, recomputed from Image. Up to
	// rounding it is at most Sigma, unless Status is solver.Infeasible.
	Residual, Sigma float64
	// Gap is the relative duality gap, for PARNES the largest of its grids'. It
	// is NaN for a method that has none.
	Gap float64
	// Noise is the standard deviation of a measurement's error that the recovery
	// assumed, and NoiseEstimated says that it was estimated from the readings.
	Noise          float64
	NoiseEstimated bool
	// Products counts the method's products with A and Aᵀ, on all channels at once.
	Products int
}

// Image recovers the image behind m. Reaching a limit is not an error: the
// result then holds the image reached, with a status that says so.
func Image(ctx context.Context, m *measure.Measurements, opts Options) (*Result, error) {
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	if err := m.Validate(); err != nil {
		return nil, fmt.Errorf("inconsistent measurements: %w", err)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	opts.Method = cmp.Or(opts.Method, PARNES)
	r := &recovery{opts: opts, header: &m.Header, team: par.New(opts.Jobs)}
	defer r.team.Close()
	if opts.Timeout > 0 {
		r.deadline = time.Now().Add(opts.Timeout)
	}

	var err error
	if r.sys, err = newSystem(ctx, m, r.team); err != nil {
		return nil, err
	}
	pix, err := r.run(ctx)
	if err != nil {
		return nil, err
	}
	return r.finish(pix), nil
}

// A recovery is the state of one call of Image.
type recovery struct {
	opts     Options
	header   *measure.Header
	sys      *sensing.System
	team     *par.Team
	deadline time.Time

	result Result
	// slack is the residual, less what no image explains, that finish allows. It
	// is infinite for an image that must stay as it is.
	slack    float64
	reported float64
}

// run returns the method's image, or nil where that is the linear one.
func (r *recovery) run(ctx context.Context) ([]float64, error) {
	switch r.opts.Method {
	case Linear:
		r.result.Status, r.result.Gap, r.result.Sigma = Done, math.NaN(), r.sys.Unexplained
		return r.constant(), nil
	case TV:
		if r.opts.needsDouble() {
			return apply(ctx, r, solveTV[float64])
		}
		return apply(ctx, r, solveTV[float32])
	case Nonlocal:
		return apply(ctx, r, solveNonlocal)
	}
	if r.opts.needsDouble() {
		return apply(ctx, r, solvePARNES[float64])
	}
	return apply(ctx, r, solvePARNES[float32])
}

// finish enforces the residual bound in float64, and completes the result.
func (r *recovery) finish(pix []float64) *Result {
	h, p := r.header, inverse.Raw(r.sys, r.team)
	if pix == nil {
		_, n := p.Dims()
		pix = huge.Make[float64](n)
		p.Linear(pix)
		r.result.Products++
	} else if !math.IsInf(r.slack, 1) {
		p.Project(pix, r.slack)
	}
	r.report(1, 0)
	result := r.result // a pointer into r would keep the measurements alive
	result.Residual = math.Hypot(p.Residual(pix), r.sys.Unexplained)
	result.Image = &imgio.Image{
		Width: h.Width, Height: h.Height, Channels: h.Channels, Depth: h.Depth, Peak: h.Peak,
		Pix: spread(pix, h.Channels/p.Channels),
	}
	return &result
}

// report passes progress on. Running is the number of products not yet in the result.
func (r *recovery) report(fraction float64, running int) {
	if fraction > r.reported {
		r.reported = min(fraction, 1)
	}
	if r.opts.Progress != nil {
		r.opts.Progress(Progress{Fraction: r.reported, Products: r.result.Products + running})
	}
}
