package eigen

import (
	"context"
	"errors"
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// maxSweeps for one eigenvalue; two or three are usual.
const maxSweeps = 100

// diagonalise turns d into the eigenvalues of the tridiagonal matrix with e
// beside its diagonal, and applies the same rotations to the vectors.
func diagonalise(ctx context.Context, d, e []float64, vectors *strips) error {
	negligible := 0x1p-53 * (vec.NormInf(d) + vec.NormInf(e))
	var turns []float64
	for top := range d {
		if err := ctx.Err(); err != nil {
			return err
		}
		for sweeps := 0; ; sweeps++ {
			bottom := top
			for bottom < len(d)-1 && math.Abs(e[bottom]) > negligible {
				bottom++
			}
			if bottom == top {
				break
			}
			if sweeps == maxSweeps {
				return errors.New("the eigenvalues do not converge")
			}
			turns = chase(d[top:bottom+1], e[top:bottom+1], turns[:0])
			vectors.rotate(top, turns)
		}
	}
	vectors.flush()
	return nil
}

// chase makes one QL step with Wilkinson's shift on an unreduced block. It
// appends the cosine and sine of each rotation, from the last pair of rows up.
func chase(d, e, turns []float64) []float64 {
	last := len(d) - 1
	slope := (d[1] - d[0]) / (2 * e[0])
	shift := d[0] - e[0]/(slope+math.Copysign(math.Hypot(slope, 1), slope))

	c, s := 1.0, 1.0
	pivot, moved := d[last]-shift, 0.0
	for i := last - 1; i >= 0; i-- {
		bulge, coupling := s*e[i], c*e[i]
		length := math.Hypot(bulge, pivot)
		if e[i+1], c, s = length, 1, 0; length > 0 {
			c, s = pivot/length, bulge/length
		}
		lower := d[i+1] - moved
		mixed := (d[i]-lower)*s + 2*c*coupling
		moved = s * mixed
		d[i+1], pivot = lower+moved, c*mixed-coupling
		turns = append(turns, c, s)
	}
	d[0] -= moved
	e[0], e[last] = pivot, 0
	return turns
}
