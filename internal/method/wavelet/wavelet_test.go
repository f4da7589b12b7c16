package wavelet

import "testing"

func TestGridsAllDiffer(t *testing.T) {
	seen := map[shift]bool{}
	for i := range 64 {
		seen[gridShift(i)] = true
	}
	if len(seen) != 64 || gridShift(0) != (shift{}) {
		t.Errorf("%d different grids, starting with %v", len(seen), gridShift(0))
	}
}
