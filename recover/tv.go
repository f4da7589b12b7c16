package recover

import (
	"context"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/method/tv"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

// solveTV minimises total variation. It starts at zero, which the first
// projection turns into the linear image.
func solveTV[T simd.Float](ctx context.Context, p *inverse.Problem[T], x []T, req request) (answer, error) {
	sigma := req.sigma(p.Measurements(), p.Noise, tv.Allowance(p))
	outcome, err := tv.Solve(ctx, p, x, sigma, req.limits)
	return answer{Outcome: outcome, sigma: sigma}, err
}
