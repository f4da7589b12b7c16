package wavelet

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/transform/dct"
)

// bands is the number of equal steps into which fx + fy is cut.
const bands = 16

// fewestGuesses is the number of frequencies from which their mean energy says something.
const fewestGuesses = 16

// A band sums up the DCT coefficients of one range of frequencies.
type band struct {
	measured, guessed moments
}

type moments struct{ count, squares, fourths float64 }

func (m *moments) merge(other moments) {
	m.count += other.count
	m.squares += other.squares
	m.fourths += other.fourths
}

// gain returns the factor for the band's guessed coefficients. Were the guesses
// right, the measured ones would be a random sample of the like, and their mean
// energy would rarely fall three standard errors short.
func (b band) gain() float64 {
	if b.measured.count == 0 || b.guessed.count < fewestGuesses || b.guessed.squares == 0 {
		return 1
	}
	standardError := math.Sqrt(b.guessed.fourths / b.guessed.count / b.measured.count)
	share := (b.measured.squares/b.measured.count + 3*standardError) / (b.guessed.squares / b.guessed.count)
	return min(1, share*share)
}

// shrinkUnmeasured shrinks the frequencies of a plane that DCT sensing did not measure,
// wherever they hold clearly more energy than the measured ones beside them. A prior that
// favours edges invents such energy in a smooth image, and would lose to linear inversion.
// The measured frequencies, and so the residual, stay. Rows ascend,
// and spectrum is scratch space of the plane's size.
func shrinkUnmeasured[T simd.Float](plane, spectrum []T, width int, rows []int32, team *par.Team) {
	height := len(plane) / width
	plan := dct.NewPlan2D[T](width, height, team)
	plan.Forward(spectrum, plane)
	const parts = 64
	var sums [parts][bands]band
	eachPart := func(visit func(part, band, from, to int, measured []int32)) {
		team.Do(parts, func(_, part int) {
			first, _ := slices.BinarySearch(rows, int32(part*height/parts*width))
			for v, rest := part*height/parts, rows[first:]; v < (part+1)*height/parts; v++ {
				eachRun(width, height, v, func(k, from, to int) {
					count, _ := slices.BinarySearch(rest[:min(len(rest), to-from)], int32(to))
					visit(part, k, from, to, rest[:count])
					rest = rest[count:]
				})
			}
		})
	}
	eachPart(func(part, k, from, to int, measured []int32) { tally(&sums[part][k], spectrum, from, to, measured) })

	var gains [bands]float64
	for k := range gains {
		var total band
		for part := range sums {
			total.measured.merge(sums[part][k].measured)
			total.guessed.merge(sums[part][k].guessed)
		}
		gains[k] = total.gain()
	}
	if slices.Min(gains[:]) == 1 {
		return
	}
	eachPart(func(_, k, from, to int, _ []int32) { vec.Scale(spectrum[from:to], T(gains[k]-1), spectrum[from:to]) })
	plan.Inverse(spectrum, spectrum)
	team.Ranges(len(plane), func(lo, hi int) { vec.AddScaled(plane[lo:hi], plane[lo:hi], 1, spectrum[lo:]) })
}

// tally adds a run of the spectrum to its band, and sets the measured frequencies to zero.
func tally[T simd.Float](b *band, spectrum []T, from, to int, measured []int32) {
	known, guessed := moments{count: float64(len(measured))}, moments{count: float64(to - from - len(measured))}
	for _, i := range measured {
		known.squares += float64(spectrum[i] * spectrum[i])
		spectrum[i] = 0
	}
	for _, v := range spectrum[from:to] {
		square := float64(v * v)
		guessed.squares, guessed.fourths = guessed.squares+square, guessed.fourths+square*square
	}
	b.measured.merge(known)
	b.guessed.merge(guessed)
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
