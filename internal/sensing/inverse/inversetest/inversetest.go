// Package inversetest poses recovery problems whose answer is known.
package inversetest

import (
	"math"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
)

// Problem measures img, adds noise of that deviation, and returns the normalised
// problem with a function that scores an answer: its PSNR once clipped.
func Problem[T simd.Float](t testing.TB, img *imgio.Image, setup sensing.Setup, ratio, noise float64, team *par.Team,
) (p *inverse.Problem[T], psnr func(x []T) float64) {
	t.Helper()
	setup.Width, setup.Height, setup.Meaning = img.Width, img.Height, sensing.MeaningOf(img.Planes, img.Channels)
	rows, y := make([][]int32, img.Channels), make([][]float64, img.Channels)
	for c := range rows {
		rows[c] = setup.DrawRows(max(1, int(math.Round(ratio*float64(setup.Pixels())))), c, nil)
	}
	rng := seeded.New(setup.Seed, seeded.Noise)
	for c, a := range setup.Operators(rows, team) {
		m, _ := a.Dims()
		y[c] = make([]float64, m)
		a.Apply(y[c], img.Plane(c))
		for i := range y[c] {
			y[c][i] += noise * rng.Normal()
		}
	}
	sys, err := sensing.Reduce(t.Context(), setup, rows, y, nil)
	if err != nil {
		t.Fatal(err)
	}
	return normalise[T](t, img, sys, noise, team)
}

// Snapshot is Problem for one exact exposure of all of img's planes.
func Snapshot[T simd.Float](t testing.TB, img *imgio.Image, disperse int, team *par.Team,
) (p *inverse.Problem[T], psnr func(x []T) float64) {
	t.Helper()
	setup := sensing.Setup{
		Kind: sensing.Snapshot, Width: img.Width, Height: img.Height, Planes: img.Channels,
		Meaning: sensing.Meaning(img.Planes), Disperse: disperse, Arrays: map[string]sensing.Array{},
	}
	ratio := 1 / float64(img.Channels)
	if disperse > 0 {
		ratio = 0
	}
	y, err := setup.Kind.Stackwise.Simulate(&setup, ratio, img.Pix, team)
	if err != nil {
		t.Fatal(err)
	}
	sys, err := setup.Kind.Stackwise.Pose(t.Context(), setup, y, 0, team)
	if err != nil {
		t.Fatal(err)
	}
	return normalise[T](t, img, sys, 0, team)
}

func normalise[T simd.Float](t testing.TB, img *imgio.Image, sys *sensing.System, noise float64, team *par.Team,
) (p *inverse.Problem[T], psnr func(x []T) float64) {
	t.Helper()
	lo, hi := img.Depth.Range()
	p, units := inverse.Normalise[T](sys, noise, lo, hi, team)
	if p == nil {
		t.Fatal("a constant image explains the measurements")
	}
	return p, func(x []T) float64 {
		pix := make([]float64, len(x))
		inverse.Restore(units, pix, x, nil)
		var squares float64
		for i, v := range pix {
			d := min(max(v, lo), hi) - img.Pix[i]
			squares += d * d
		}
		return 10 * math.Log10(img.Peak*img.Peak*float64(len(pix))/squares)
	}
}
