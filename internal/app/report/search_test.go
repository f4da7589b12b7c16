package report

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestTheSearchEndsWithinATwentiethOfTheTruth(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// The curves bend from a logarithm to a sharp knee, and cross 30 dB where drawn.
		bend := rapid.Float64Range(0.01, 8).Draw(t, "bend")
		crossings := rapid.Float64Range(0.021, 0.49)
		truth := map[string]float64{"a": crossings.Draw(t, "a"), "b": crossings.Draw(t, "b")}
		psnr := func(image string, ratio float64) float64 { return 30 + 5*(math.Pow(ratio/truth[image], bend)-1)/bend }
		sweep := Sweep{TargetPSNR: 30}
		for image := range truth {
			for _, ratio := range []float64{0.02, 0.123, 0.5} {
				sweep.Scores = append(sweep.Scores, score(image, tv, ratio, 1, psnr(image, ratio)))
			}
		}
		for round := 0; len(Summarise(sweep).Probes()) > 0; round++ {
			if round > 12 {
				t.Fatal("the search does not end")
			}
			for _, p := range Summarise(sweep).Probes() {
				run := score(p.Image, tv, p.Ratio, 1, psnr(p.Image, p.Ratio))
				run.Search = true
				sweep.Scores = append(sweep.Scores, run)
			}
		}
		s := Summarise(sweep)
		for image, want := range truth {
			if got := s.targetOf(s.byImage[image][tv]).ratio; got < want*(1-1e-9) || got > want*1.0500001 {
				t.Errorf("%s: found %v for %v", image, got, want)
			}
		}
		mean := func(ratio float64) float64 { return (psnr("a", ratio) + psnr("b", ratio)) / 2 }
		if got := s.targetOf(s.set[tv]).ratio; mean(got) < 30 || mean(got/1.0500001) >= 30 {
			t.Errorf("the set: found %v", got)
		}
		if len(s.meanRows()) != 4 {
			t.Errorf("the search shows in the table: %q", s.meanRows())
		}
	})
}
