package wavelet

import (
	"fmt"
	"math"

	"github.com/parnes-cs/parnes/internal/transform/dwt"
)

// A Transform maps row-major images of one size to their coefficients and back.
// It owns its scratch, so it serves one goroutine at a time. Make one with New:
// the methods of the zero value panic.
//
// Coefficient 0 is the image's mean times √(width·height). The levels follow from
// coarse to fine, each as three row-major bands: details along the rows, down
// the columns, and both. For Haar on a square whose side is a power of two, that
// is the order of PyWavelets' ravel_coeffs.
type Transform struct{ plan *dwt.Plan[float64] }

// New returns the transform of that family and size, with no shift.
func New(family Family, width, height int) (*Transform, error) {
	if _, err := ParseFamily(string(family)); err != nil {
		return nil, err
	}
	if width < 1 || height < 1 || width > math.MaxInt32/height {
		return nil, fmt.Errorf("cannot transform an image of %d×%d: it must have from 1 to %d pixels",
			width, height, math.MaxInt32)
	}
	filter, _ := dwt.Lookup(string(family))
	return &Transform{dwt.NewPlan[float64](filter, width, height, nil)}, nil
}

// SetShift puts the grid dx pixels to the left of its unshifted place, and dy
// pixels above it. Each shift gives another orthonormal basis. Averaging an
// estimate over several removes the marks of any one grid. A shift may be
// negative, and counts modulo its side rounded up to a power of two.
func (t *Transform) SetShift(dx, dy int) { t.plan.SetShift(dx, dy) }

// Forward sets dst to the coefficients of the image src, without allocating. The
// two must not overlap. It panics unless both have width·height elements.
func (t *Transform) Forward(dst, src []float64) { t.plan.Forward(dst, src) }

// Inverse sets dst to the image with the coefficients src, under the same
// conditions as Forward. It is also the adjoint of Forward.
func (t *Transform) Inverse(dst, src []float64) { t.plan.Inverse(dst, src) }
