package tv

import (
	"context"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

// Method minimises total variation.
var Method = &method.Method{
	Name: "tv", Summary: "for drawings and sharp shapes",
	Takes: []method.Option{method.TakesSigma, method.TakesTol, method.TakesMaxIter, method.TakesTimeout},
	Bytes: 64, Certified: true, Single: answer[float32], Double: answer[float64],
}

// answer starts at zero, which the first projection turns into the linear image.
func answer[T simd.Float](ctx context.Context, p *inverse.Problem[T], x []T, req method.Request,
) (method.Answer, error) {
	if p.System.Setup.Kind.Coils && !req.FixedSigma {
		outcome, err := minimise(ctx, p, x, 0, coilTrust(p.Noise), req.Limits)
		return method.Answer{Outcome: outcome}, err
	}
	sigma := req.Sigma(p.Measurements(), p.Noise, Allowance(p))
	outcome, err := Solve(ctx, p, x, sigma, req.Limits)
	return method.Answer{Outcome: outcome, Sigma: sigma}, err
}
