package recover

import (
	"context"
	"math"

	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

// Without noise, components save only time, at the cost of about a tenth of a decibel.
// That is worth it beyond manyPlanes.
const manyPlanes = 256

// recoverStack recovers bands or frames that were measured plane by plane. If they
// are mixtures of a few components, it recovers only those. Otherwise it joins the
// neighbours that are alike, a few at a time.
func (r *recovery) recoverStack(ctx context.Context, sys *sensing.System, level float64, share span) error {
	s := inverse.FindSubspace(sys, level, 0, r.team)
	if math.IsNaN(level) && s != nil {
		level = s.Noise
	} else if math.IsNaN(level) {
		var miss float64
		var err error
		if level, miss, err = r.estimateStackNoise(ctx, sys, share.part(0, 4)); err != nil {
			return err
		}
		s = inverse.FindSubspace(sys, level, miss, r.team)
	}
	if s != nil && (!s.Exact || len(sys.Channels) > manyPlanes) {
		return r.recoverSubspace(ctx, sys, s, level, share)
	}
	lo, hi := r.header.Depth.Range()
	moving := r.method.FollowsMotion && sys.Setup.Meaning == sensing.Frames
	runs, rest := inverse.Related(sys, level, moving, r.team), sys.Channels
	for i, run := range runs {
		part := sys.With(rest[:run])
		d, err := r.solve(ctx, part, level, lo, hi, share.part(i, len(runs)))
		if err != nil {
			return err
		}
		r.deliver(ctx, part, d)
		rest = rest[run:]
	}
	return nil
}

func (r *recovery) recoverSubspace(ctx context.Context, sys *sensing.System, s *inverse.Subspace,
	level float64, share span,
) error {
	// Components have little in common, and each has a contrast of its own.
	var d draft
	for k := range s.System.Channels {
		component := s.System.With(s.System.Channels[k : k+1])
		one, err := r.solve(ctx, component, level, math.Inf(-1), math.Inf(1), share.part(k, len(s.System.Channels)))
		if err != nil {
			return err
		}
		if one.pix == nil {
			one.pix = make([]float64, sys.Setup.Pixels())
		}
		if !math.IsInf(one.slack, 1) {
			inverse.Raw(component, r.team).Fit(one.pix, one.slack)
		}
		d.pix = append(d.pix, one.pix...)
		d.sigma, d.signal = math.Hypot(d.sigma, one.sigma), math.Hypot(d.signal, one.signal)
		d.noise = math.Hypot(d.noise, one.noise)
	}
	d.pix = s.Expand(d.pix, r.team)
	if level > 0 && r.opts.Sigma.rule != fixed { // what was left out is noise
		d.sigma, d.slack = math.Hypot(d.sigma, s.Rest), math.Inf(1)
	} else {
		d.sigma = max(d.sigma, level*math.Sqrt(float64(sys.Readings())))
		d.slack = level * math.Sqrt(float64(sys.Readings()))
	}
	r.deliver(ctx, sys, d)
	return nil
}
