package nonlocal

import (
	"context"

	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

// Method denoises groups of similar patches inside the recovery loop.
var Method = &method.Method{
	Name: "nonlocal", Summary: "for the best pictures, at several times the cost",
	Takes: []method.Option{method.TakesSigma, method.TakesMaxIter, method.TakesTimeout},
	Bytes: 64, FollowsMotion: true, Single: answer,
}

func answer(ctx context.Context, p *inverse.Problem[float32], x []float32, req method.Request) (method.Answer, error) {
	outcome, err := Solve(ctx, p, x, req.Limits)
	return method.Answer{Outcome: outcome, Sigma: sigma(p)}, err
}
