package speed

import (
	"math"
	"slices"
)

// A setting is what a search varies in a peer's iterative method.
type setting struct {
	iterations int
	// weight is that of the prior, and rho is ADMM's parameter. Either may be 0, and then stays so.
	weight, rho float64
}

const (
	// nearBest is how far, in dB, a peer may stay below its best if it never reaches our quality.
	nearBest = 0.15
	// plateau is the gain in dB, from twice the iterations, below which a peer is at its best.
	plateau = 0.05
)

// A search remembers the PSNR of the settings that it has tried.
type search struct {
	score func(setting) (psnr float64, err error)
	tried map[setting]float64
	err   error
	// mostIterations bounds the time of the search. A peer's best is its best within them.
	mostIterations int
}

func newSearch(mostIterations int, score func(setting) (float64, error)) *search {
	return &search{score: score, tried: map[setting]float64{}, mostIterations: mostIterations}
}

// quickest returns the setting with the fewest iterations that reaches the goal,
// or that comes within nearBest of the best PSNR if none does. From start, it
// doubles the iterations and finds the best weight and rho for each count.
func (s *search) quickest(start setting, goal float64) (setting, error) {
	rungs := []setting{s.climb(start)}
	for best, gain := s.psnr(rungs[0]), math.Inf(1); best < goal; {
		next := rungs[len(rungs)-1]
		if next.iterations *= 2; gain < plateau || next.iterations > s.mostIterations {
			goal = best - nearBest
			break
		}
		next = s.climb(next)
		rungs, gain, best = append(rungs, next), s.psnr(next)-best, max(best, s.psnr(next))
	}
	if s.err != nil {
		return setting{}, s.err
	}
	enough := s.shorten(rungs, goal)
	return enough, s.err
}

// shorten counts down from the first rung that reaches the goal, with the values of
// the nearest rung. It goes on past a count that fails narrowly, because a peer that
// shifts its wavelets at random does not improve steadily.
func (s *search) shorten(rungs []setting, goal float64) setting {
	const narrowly = 0.25
	i := slices.IndexFunc(rungs, func(r setting) bool { return s.psnr(r) >= goal })
	enough := rungs[i]
	for n := enough.iterations; n > 0; n -= max(1, n/12) {
		if i > 0 && n*n < rungs[i].iterations*rungs[i-1].iterations {
			i--
		}
		at := setting{n, rungs[i].weight, rungs[i].rho}
		if psnr := s.psnr(at); psnr >= goal {
			enough = at
		} else if psnr < goal-narrowly {
			break
		}
	}
	return enough
}

// psnr is minus infinity for a setting that diverges, and after an error.
func (s *search) psnr(at setting) float64 {
	psnr, ok := s.tried[at]
	if !ok && s.err == nil {
		psnr, s.err = s.score(at)
		s.tried[at] = psnr
	}
	if s.err != nil || math.IsNaN(psnr) {
		return math.Inf(-1)
	}
	return psnr
}

// climb halves or doubles the weight while that helps, and then rho.
func (s *search) climb(at setting) setting {
	const gain = 0.005
	for _, change := range []func(setting) setting{
		func(t setting) setting { t.weight /= 2; return t }, func(t setting) setting { t.weight *= 2; return t },
		func(t setting) setting { t.rho /= 2; return t }, func(t setting) setting { t.rho *= 2; return t },
	} {
		for s.psnr(change(at)) > s.psnr(at)+gain {
			at = change(at)
		}
	}
	return at
}
