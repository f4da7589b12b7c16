package recover

import (
	"math"

	"github.com/parnes-cs/parnes/internal/dct"
	"github.com/parnes-cs/parnes/internal/par"
	"github.com/parnes-cs/parnes/internal/simd"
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

// temper shrinks the frequencies of a plane that DCT sensing did not measure,
// wherever they hold clearly more energy than the measured ones beside them. A
// prior that favours edges invents such energy in a smooth image, and would lose
// to linear inversion. The measured frequencies, and so the residual, stay.
func temper[T simd.Float](plane []T, width int, rows []int32, team *par.Team) {
	height := len(plane) / width
	plan := dct.NewPlan2D[T](width, height, team)
	plan.Forward(plane, plane)
	measured := make([]bool, len(plane))
	for _, row := range rows {
		measured[row] = true
	}
	var sums [bands]band
	eachRun(width, height, func(k, from, to int) {
		for i := from; i < to; i++ {
			if measured[i] {
				sums[k].measured.add(float64(plane[i]))
			} else {
				sums[k].guessed.add(float64(plane[i]))
			}
		}
	})
	eachRun(width, height, func(k, from, to int) {
		gain := sums[k].gain()
		for i := from; gain < 1 && i < to; i++ {
			if !measured[i] {
				plane[i] *= T(gain)
			}
		}
	})
	plan.Inverse(plane, plane)
}

// eachRun visits a spectrum in runs of indices that lie in one band.
func eachRun(width, height int, visit func(band, from, to int)) {
	const steps = bands / 2 // along one axis
	for v := range height {
		from := 0
		for k := steps * v / height; from < width; k++ {
			// The first u with steps·(u/width + v/height) ≥ k + 1.
			to := min((((k+1)*height-steps*v)*width+steps*height-1)/(steps*height), width)
			visit(k, v*width+from, v*width+to)
			from = to
		}
	}
}
