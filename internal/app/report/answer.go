package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize/english"
)

// answer returns the sentence that a report opens with, and one that sets it
// against the yardstick, which may be empty.
func (s *Summary) answer() (first, second string) {
	if s.sweep.TargetPSNR == 0 {
		return s.leader(), s.verdict()
	}
	key, ok := s.cheapest()
	if !ok {
		return s.shortfall(), s.yardstickNeeds()
	}
	t := s.targetOf(s.set[key])
	if t.lowest {
		return fmt.Sprintf("%g dB is reached with %s already at %s, the lowest ratio tried.",
			s.sweep.TargetPSNR, s.name(key), formatRatio(t.ratio)), s.yardstickNeeds()
	}
	return fmt.Sprintf("%g dB needs %s with %s.", s.sweep.TargetPSNR, formatRatio(t.ratio), s.name(key)),
		s.yardstickNeeds()
}

// contenders returns the series that an answer chooses from: the yardstick only
// if there is no other.
func (s *Summary) contenders() []series {
	if n := len(s.series); n > 1 && s.series[n-1] == yardstick {
		return s.series[:n-1]
	}
	return s.series
}

// name is a series' name in a sentence, where the sensing goes without saying if
// there is only one.
func (s *Summary) name(key series) string {
	switch {
	case key == yardstick:
		return "the " + key.String()
	case slices.ContainsFunc(s.contenders(), func(other series) bool { return other.sensing != key.sensing }):
		return key.String()
	}
	return key.method
}

// cheapest returns the contender that reaches the target at the lowest ratio, and
// of several the one with the highest PSNR there.
func (s *Summary) cheapest() (series, bool) {
	var reaching curve
	for _, key := range s.contenders() {
		if _, enough := s.set[key].crossing(s.sweep.TargetPSNR); enough != nil {
			reaching = append(reaching, *enough)
		}
	}
	if len(reaching) == 0 {
		return series{}, false
	}
	return seriesOf(slices.MinFunc(reaching, func(a, b point) int {
		return cmp.Or(cmp.Compare(a.first.Ratio, b.first.Ratio), byPSNR(b, a))
	}).first), true
}

func byPSNR(a, b point) int { return cmp.Compare(a.psnr.mean, b.psnr.mean) }

// contendingPoints returns the contenders' cells of the table that show a PSNR.
func (s *Summary) contendingPoints() (points curve) {
	for _, key := range s.contenders() {
		scored := s.set[key].where(inTables).where(func(p point) bool { return p.hasMean() || p.allExact() })
		points = append(points, scored...)
	}
	return points
}

const noMeans = "No ratio has a mean over all the images."

func (s *Summary) shortfall() string {
	points := s.contendingPoints()
	if len(points) == 0 {
		return noMeans
	}
	best := slices.MaxFunc(points, byPSNR)
	return fmt.Sprintf("%g dB is not reached: the best is %s, with %s at %s.",
		s.sweep.TargetPSNR, formatPSNR(best.psnr.mean), s.name(seriesOf(best.first)), formatRatio(best.first.Ratio))
}

func (s *Summary) yardstickNeeds() string {
	c, ok := s.set[yardstick]
	if !ok || len(s.series) == 1 {
		return ""
	}
	switch t := s.targetOf(c); {
	case !t.reached():
		return "The lowpass yardstick does not reach it."
	case t.lowest:
		return "The lowpass yardstick reaches it at " + formatRatio(t.ratio) + ", the lowest ratio tried."
	default:
		return "The lowpass yardstick needs " + formatRatio(t.ratio) + "."
	}
}

// leader says which contender has the highest PSNR at the most ratios, and what it gives.
func (s *Summary) leader() string {
	points := s.contendingPoints()
	if len(points) == 0 {
		return noMeans
	}
	wins, contests := map[series]int{}, 0
	for _, ratio := range s.ratios {
		if rivals := points.where(func(p point) bool { return p.first.Ratio == ratio }); len(rivals) > 0 {
			wins[seriesOf(slices.MaxFunc(rivals, byPSNR).first)]++
			contests++
		}
	}
	key := slices.MaxFunc(s.contenders(), func(a, b series) int { return cmp.Compare(wins[a], wins[b]) })
	own := points.where(func(p point) bool { return seriesOf(p.first) == key })
	gives := func(p point) string {
		if p.allExact() {
			return "every pixel at " + formatRatio(p.first.Ratio)
		}
		return formatPSNR(p.psnr.mean) + " at " + formatRatio(p.first.Ratio)
	}
	span := gives(own[0])
	if len(own) > 1 {
		span += " and " + gives(own[len(own)-1])
	}
	if len(s.contenders()) == 1 {
		return fmt.Sprintf("Recovery with %s gives %s.", s.name(key), span)
	}
	where := ""
	if wins[key] < contests {
		where = fmt.Sprintf(" at %d of %d ratios", wins[key], contests)
	}
	return fmt.Sprintf("The best%s is %s, which gives %s.", where, s.name(key), span)
}

// leads reports whether a series' point has rivals at its ratio, and is above them all.
func (s *Summary) leads(key series, p point, m measure) bool {
	rivals := 0
	for _, other := range s.series {
		if rival, ok := s.set[other].at(p.first.Ratio); ok && other != key && rival.missing == 0 {
			if rivals++; rival.exact > 0 || m.of(rival).mean >= m.of(p).mean {
				return false
			}
		}
	}
	return rivals > 0 && p.missing == 0
}

// verdict says in a sentence how the yardstick fares.
func (s *Summary) verdict() string {
	points := s.set[yardstick].where(inTables)
	if len(points) == 0 || len(s.series) == 1 {
		return ""
	}
	wins := func(m measure) int {
		return len(points.where(func(p point) bool { return s.leads(yardstick, p, m) }))
	}
	if wins(psnrMeasure)+wins(ssimMeasure) == 0 {
		return "The lowpass yardstick leads at no ratio, in PSNR or in SSIM."
	}
	return fmt.Sprintf("The lowpass yardstick has the highest PSNR at %d of %s, and the highest SSIM at %d.",
		wins(psnrMeasure), english.Plural(len(points), "ratio", ""), wins(ssimMeasure))
}
