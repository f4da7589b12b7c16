package recover

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/internal/sensing"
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
	// Status is solver.Converged only if the method's optimality test was met, for
	// every part of a stack, and no stage of the work reached a limit. The test
	// judges the solver's own iterate, which is then averaged, filtered and moved
	// back to the measurements to give Image.
	Status solver.Status
	// Residual is ‖A x − y‖₂ over all channels, recomputed from Image. Up to
	// rounding it is at most Sigma, unless Status is solver.Infeasible or
	// solver.Stalled.
	Residual, Sigma float64
	// Gap is the relative duality gap of the solver's iterate, the largest if there
	// were several solves. It is NaN for a method that has none.
	Gap float64
	// Noise is the standard deviation of a measurement's error that the recovery
	// assumed, and NoiseEstimated says that it was estimated from the readings.
	Noise          float64
	NoiseEstimated bool
	// Products counts the method's products with A and Aᵀ, each on all the planes
	// that were recovered together.
	Products int

	// Estimate is nil unless the options ask for it. It is also nil, with a warning that
	// says why, where the readings cannot tell.
	Estimate *Estimate

	// warnings is a pointer so that results stay comparable.
	warnings *[]string
}

// Warnings returns the reasons to doubt the image, each with its likely cause.
func (r *Result) Warnings() []string {
	if r.warnings == nil {
		return nil
	}
	return slices.Clone(*r.warnings)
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
	setup := sensing.Of(m)
	parts, pose := 1, poser(func(ctx context.Context, _ int, team *par.Team) (*sensing.System, error) {
		return posePlanes(ctx, setup, m, team)
	})
	if kind := setup.Kind.Stackwise; kind != nil {
		pose = func(ctx context.Context, part int, team *par.Team) (*sensing.System, error) {
			return kind.Pose(ctx, setup, m.Y, part, team)
		}
		if kind.Parts != nil {
			parts = kind.Parts(setup, m.Y)
		}
	}
	return recoverParts(ctx, &m.Header, opts, parts, pose)
}

// A poser returns the system of one part of an image.
type poser func(ctx context.Context, part int, team *par.Team) (*sensing.System, error)

// posingGrace is how far posing may overrun the time limit. A short limit is meant for the
// solver, and should still give a picture.
const posingGrace = 5 * time.Second

// pose returns the system of a part, unless that takes much longer than the time allows.
func (r *recovery) pose(ctx context.Context, pose poser, part int) (*sensing.System, error) {
	if r.deadline.IsZero() {
		return pose(ctx, part, r.team)
	}
	limited, cancel := context.WithTimeout(ctx, max(min(time.Until(r.deadline), math.MaxInt64-posingGrace), 0)+posingGrace)
	defer cancel()
	sys, err := pose(limited, part, r.team)
	if err != nil && limited.Err() != nil && ctx.Err() == nil {
		return nil, errors.New("the time limit ran out while the operator was being prepared; allow more time")
	}
	return sys, err
}

// recoverParts recovers the planes of an image from the systems that pose returns, in turn.
func recoverParts(ctx context.Context, h *measure.Header, opts Options, parts int, pose poser) (*Result, error) {
	r := newRecovery(h, opts)
	defer r.team.Close()
	for part := range parts {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		share := span{0, 1}.part(part, parts)
		r.report(preparing, share.from, 0)
		sys, err := r.pose(ctx, pose, part)
		if err == nil {
			err = r.recoverPart(ctx, sys, opts.Sigma.value/math.Sqrt(float64(parts)), share)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	r.report(solving, 1, 0)
	return r.conclude()
}
