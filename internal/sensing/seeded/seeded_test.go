package seeded

import (
	"fmt"
	"testing"
)

func TestGeneratorIsSplitMix64(t *testing.T) {
	// The reference implementation's first outputs from state 0.
	var g Generator
	for _, want := range []uint64{0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4, 0x06C45D188009454F} {
		if got := g.Uint64(); got != want {
			t.Errorf("got %#x, want %#x", got, want)
		}
	}
}

func TestPermIsUniform(t *testing.T) {
	counts := map[string]int{}
	for seed := range uint64(6000) {
		counts[fmt.Sprint(New(seed, Permutation).Perm(3))]++
	}
	for perm, count := range counts {
		if len(counts) != 6 || count < 900 || count > 1100 {
			t.Errorf("%s came %d times in 6000, one of %d orders", perm, count, len(counts))
		}
	}
}

func TestAfterSkipsAhead(t *testing.T) {
	start, walker := New(7, Rows), New(7, Rows)
	for n := range 100 {
		if jumped := start.After(n); jumped.Uniform() != walker.Uniform() {
			t.Fatalf("number %d differs from the one reached step by step", n)
		}
	}
}
