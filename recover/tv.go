package recover

import (
	"context"

	"github.com/parnes-cs/parnes/internal/inverse"
	"github.com/parnes-cs/parnes/internal/simd"
	"github.com/parnes-cs/parnes/internal/tv"
)

// solveTV minimises total variation. It starts at zero, which the first
// projection turns into the linear image.
func solveTV[T simd.Float](ctx context.Context, p *inverse.Problem[T], x []T, req request) (answer, error) {
	sigma := req.sigma(p.Measurements(), p.Noise, tv.Allowance(p))
	outcome, err := tv.Solve(ctx, p, x, sigma, req.limits)
	return answer{Outcome: outcome, sigma: sigma}, err
}
