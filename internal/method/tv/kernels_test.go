package tv

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec/vectest"
)

func allNear[T simd.Float](t *testing.T, what string, got, want []T) {
	t.Helper()
	for i := range want {
		vectest.Near[T](t, what, float64(got[i]), float64(want[i]), 16)
	}
}

// checkKernels compares whole rows, which assembly takes where it can, with single
// pixels, which always go to the plain loops.
func checkKernels[T simd.Float](t *testing.T, rng *rand.Rand, n, channels int) {
	random := func(n int) []T { return vectest.Random[T](t, rng, n) }
	stride := n + 2
	w := window[T]{random(channels * stride), random(channels * stride), random(channels * stride), n, stride, channels}
	p := random(neighbours * channels * stride)
	for i := range p {
		p[i] *= T(i%stride%3) / 4 // some pixels stay inside the ball
	}
	in, out := flows[T]{random(n), random(n), random(n), random(n)}, flows[T]{random(n), random(n), random(n), random(n)}
	fitted, x, q, slope := random(n), random(n), random(n), random(n)
	clear(q[:n/2])
	d := descent[T]{lo: -1, hi: 2, kappa: 1.5, step: 0.7, rho: 1.8, tau: 0.4}

	wantP, wantFitted, wantX, wantQ, wantSlope := slices.Clone(p), slices.Clone(fitted),
		slices.Clone(x), slices.Clone(q), make([]T, n)
	var variation float64
	for i := range n {
		pixel := window[T]{w.above[i:], w.row[i:], w.below[i:], 1, stride, channels}
		variation += pixel.variation()
		pixel.ascend(wantP[i:], 0.1, 1.8)
		balance(wantSlope[i:i+1], &flows[T]{in[0][i:], in[1][i:], in[2][i:], in[3][i:]},
			&flows[T]{out[0][i:], out[1][i:], out[2][i:], out[3][i:]})
		descend(wantFitted[i:i+1], wantX[i:], wantQ[i:], wantSlope[i:], &d)
	}

	vectest.Near[T](t, "variation", w.variation(), variation, 4*variation)
	w.ascend(p, 0.1, 1.8)
	balance(slope, &in, &out)
	descend(fitted, x, q, slope, &d)
	allNear(t, "p", p, wantP)
	allNear(t, "slope", slope, wantSlope)
	allNear(t, "fitted, x and q", slices.Concat(fitted, x, q), slices.Concat(wantFitted, wantX, wantQ))
}

func TestKernelsEqualTheirTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for n := 1; n <= 260; n++ {
		for _, channels := range []int{1, 3} {
			checkKernels[float32](t, rng, n, channels)
			checkKernels[float64](t, rng, n, channels)
		}
	}
}
