package noise

import (
	"math"
	"testing"

	"github.com/parnes-cs/parnes/internal/kernel/linop/linoptest"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

func TestNoiseCeilingIsTightOnNoiseEvenWhenQuantised(t *testing.T) {
	for step, tolerance := range map[float64]float64{1e-6: 0.03, 2: 0.3} {
		p := &inverse.Problem[float32]{}
		for _, v := range linoptest.Random(10000, 1) {
			p.Y = append(p.Y, float32(step*math.Round(v/step)))
		}
		if got := noiseCeiling(p); math.Abs(got-1) > tolerance {
			t.Errorf("step %v: %v, want 1", step, got)
		}
	}
}
