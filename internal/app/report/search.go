package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// A Probe is a ratio at which an image should be run, in all of a series' trials,
// to narrow down where the target is reached.
type Probe struct {
	Image, Method, Sensing string
	Ratio                  float64
}

// Probes returns the next step of the search for the target, for the set and for
// each image, in the order of the images. It is empty once each is known to within
// a twentieth of its value. It depends on the scores alone, so a rerun asks for
// the same runs.
func (s *Summary) Probes() (probes []Probe) {
	if s.sweep.TargetPSNR == 0 {
		return nil
	}
	forSet := map[series]float64{}
	for key, c := range s.set {
		forSet[key] = c.nextRatio(s.sweep.TargetPSNR)
	}
	for _, name := range s.images {
		for _, key := range s.series {
			own := s.byImage[name][key]
			ratios := []float64{own.nextRatio(s.sweep.TargetPSNR)}
			if s.averages(name) {
				ratios = append(ratios, forSet[key])
			}
			for _, ratio := range slices.Compact(ratios) {
				if _, tried := own.at(ratio); ratio > 0 && !tried {
					probes = append(probes, Probe{name, key.method, key.sensing, ratio})
				}
			}
		}
	}
	return probes
}

// crossing returns the first point with all its runs that reaches the target, and
// the one before it. Either may be nil.
func (c curve) crossing(target float64) (short, enough *point) {
	for i, p := range c {
		if p.missing > 0 {
			continue
		}
		if p.psnr.mean >= target {
			return short, &c[i]
		}
		short = &c[i]
	}
	return short, nil
}

// guesses is how many runs a search places by interpolation. It then halves the
// interval, since interpolation creeps along a curve that bends sharply.
const guesses = 6

// nextRatio returns the ratio to try next, or 0 if the search is over.
func (c curve) nextRatio(target float64) float64 {
	short, enough := c.crossing(target)
	if short == nil || enough == nil {
		return 0
	}
	lo, hi := short.first.Ratio, enough.first.Ratio
	candidates := roundRatios(lo, hi)
	if len(candidates) == 0 || hi-lo <= lo/20 {
		return 0
	}
	share := 0.5
	searched := c.where(func(p point) bool { return p.first.Search && p.missing == 0 })
	if len(searched) < guesses && !enough.allExact() {
		share = (target - short.psnr.mean) / (enough.psnr.mean - short.psnr.mean)
	}
	guess := lo * math.Pow(hi/lo, share) // PSNR grows about as the ratio's logarithm
	return slices.MinFunc(candidates, func(a, b float64) int { return cmp.Compare(math.Abs(a-guess), math.Abs(b-guess)) })
}

// roundRatios returns the numbers strictly between lo and hi of a fixed scale,
// whose steps are at most a twentieth: 1, 1.05, … 2, 2.1, … 5, 5.2, … 10 in each
// decade. They are easy to read, and let searches share their runs.
func roundRatios(lo, hi float64) (ratios []float64) {
	for decade := int(math.Floor(math.Log10(lo))); math.Pow10(decade) < hi; decade++ {
		for hundredths := 100; hundredths < 1000; {
			// Parsing gives the very number that a user gets by typing it.
			ratio, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", hundredths, decade-2), 64)
			if lo < ratio && ratio < hi {
				ratios = append(ratios, ratio)
			}
			switch {
			case hundredths < 200:
				hundredths += 5
			case hundredths < 500:
				hundredths += 10
			default:
				hundredths += 20
			}
		}
	}
	return ratios
}
