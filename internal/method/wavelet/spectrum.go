package wavelet

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/transform/dct"
)

// bands is the number of equal steps into which fx + fy is cut.
const bands = 16

// A band sums up the DCT coefficients of one range of frequencies.
type band struct {
	measured, guessed moments
}

type moments struct{ count, squares, fourths float64 }

func (m *moments) add(v float64) {
	m.count++
	m.squares += v * v
	m.fourths += v * v * v * v
}

func (m *moments) merge(other moments) {
	m.count += other.count
	m.squares += other.squares
	m.fourths += other.fourths
}

// gain returns the factor for the band's guessed coefficients. Were the guesses
// right, the measured ones would be a random sample of the like, and their mean
// energy would rarely fall three standard errors short.
func (b band) gain() float64 {
	if b.measured.count == 0 || b.guessed.squares == 0 {
		return 1
	}
	standardError := math.Sqrt(b.guessed.fourths / b.guessed.count / b.measured.count)
	share := (b.measured.squares/b.measured.count + 3*standardError) / (b.guessed.squares / b.guessed.count)
	return min(1, share*share)
}

// shrinkUnmeasured shrinks the frequencies of a plane that DCT sensing did not
// measure, wherever they hold clearly more energy than the measured ones beside them. A
// prior that favours edges invents such energy in a smooth image, and would lose
// to linear inversion. The measured frequencies, and so the residual, stay.
func shrinkUnmeasured[T simd.Float](plane []T, width int, rows []int32, team *par.Team) {
	height := len(plane) / width
	plan := dct.NewPlan2D[T](width, height, team)
	plan.Forward(plane, plane)
	measured := make([]bool, len(plane))
	team.Ranges(len(rows), func(lo, hi int) {
		for _, row := range rows[lo:hi] {
			measured[row] = true
		}
	})
	const parts = 64
	var sums [parts][bands]band
	team.Do(parts, func(_, part int) {
		for v := part * height / parts; v < (part+1)*height/parts; v++ {
			eachRun(width, height, v, func(k, from, to int) { tally(&sums[part][k], plane[from:to], measured[from:to]) })
		}
	})
	var gains [bands]T
	for k := range gains {
		var total band
		for part := range sums {
			total.measured.merge(sums[part][k].measured)
			total.guessed.merge(sums[part][k].guessed)
		}
		gains[k] = T(total.gain())
	}
	team.Do(height, func(_, v int) {
		eachRun(width, height, v, func(k, from, to int) {
			for i := from; gains[k] < 1 && i < to; i++ {
				if !measured[i] {
					plane[i] *= gains[k]
				}
			}
		})
	})
	plan.Inverse(plane, plane)
}

func tally[T simd.Float](b *band, run []T, measured []bool) {
	for i, v := range run {
		if measured[i] {
			b.measured.add(float64(v))
		} else {
			b.guessed.add(float64(v))
		}
	}
}

// eachRun visits row v of a spectrum in runs of indices that lie in one band.
func eachRun(width, height, v int, visit func(band, from, to int)) {
	const steps = bands / 2 // along one axis
	from := 0
	for k := steps * v / height; from < width; k++ {
		// The first u with steps·(u/width + v/height) ≥ k + 1.
		to := min((((k+1)*height-steps*v)*width+steps*height-1)/(steps*height), width)
		visit(k, v*width+from, v*width+to)
		from = to
	}
}
