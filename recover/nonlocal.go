package recover

import (
	"context"

	"github.com/parnes-cs/parnes/internal/method/nonlocal"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

func solveNonlocal(ctx context.Context, p *inverse.Problem[float32], x []float32, req request) (answer, error) {
	outcome, err := nonlocal.Solve(ctx, p, x, req.limits)
	return answer{Outcome: outcome, sigma: req.sigma(p.Measurements(), p.Noise, p.Noise)}, err
}
