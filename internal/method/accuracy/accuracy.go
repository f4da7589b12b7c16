// Package accuracy estimates a recovery's error without the original image.
//
// With orthonormal rows, the squared error is a sum over all rows, measured or not. A second
// recovery does without a few readings, and how far it misses them stands for the rows that
// were never measured. At the measured rows the error is the residual, corrected for the
// noise by Stein's unbiased risk estimate.
package accuracy

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

// A Recovery is an image with the readings behind it.
type Recovery struct {
	System *sensing.System
	// Pix is the image as delivered: clipped and rounded, if it will be. Find overwrites it.
	Pix []float64
	// Noise is the deviation of a reading's error. Guessed says that it was estimated.
	Noise   float64
	Guessed bool
	// Linear says that the method has no prior, and so guesses zero wherever it has no reading.
	Linear bool
	// Repeat recovers the image of another system in the same way. That is trial i of n,
	// and has noisier times the noise.
	Repeat func(sys *sensing.System, noisier float64, i, n int) (pix []float64, err error)
}

// An Estimate is the root mean square of an image's error, with the standard deviation of
// that figure in decibels.
type Estimate struct{ RMSE, Uncertainty float64 }

// ErrUnknowable is wrapped by the errors that say why the readings cannot tell the error.
var ErrUnknowable = errors.New("the quality cannot be estimated")

func unknowable(reason string) error { return fmt.Errorf("%w: %s", ErrUnknowable, reason) }

var errTooFew = unknowable("there are too few readings to hold some back")

// Check reports a kind of sensing whose readings never tell the error.
func Check(kind *sensing.Kind) error {
	if kind.Planewise == nil {
		return unknowable(fmt.Sprintf("the readings of %s sensing do not stand for the part of the image "+
			"that it leaves unmeasured", kind))
	}
	return nil
}

// Find estimates the error of a recovery, at the cost of up to four more.
func Find(r Recovery, team *par.Team) (Estimate, error) {
	// In these units no fourth power overflows or vanishes.
	_, exponent := math.Frexp(max(vec.NormInf(r.Pix), r.Noise))
	unit := math.Ldexp(1, max(exponent, -1000))
	e, err := find(r.scaled(1/unit), team)
	e.RMSE *= unit
	return e, err
}

// scaled returns the recovery of readings that are a factor larger. It overwrites Pix.
func (r Recovery) scaled(factor float64) Recovery {
	scale := func(sys *sensing.System, factor float64) *sensing.System {
		other := *sys
		other.Channels = slices.Clone(sys.Channels)
		for c, channel := range sys.Channels {
			other.Channels[c].Y = floats.ScaleTo(make([]float64, len(channel.Y)), factor, channel.Y)
		}
		return &other
	}
	repeat := r.Repeat
	floats.Scale(factor, r.Pix)
	r.System, r.Noise = scale(r.System, factor), factor*r.Noise
	r.Repeat = func(sys *sensing.System, noisier float64, i, n int) ([]float64, error) {
		pix, err := repeat(scale(sys, 1/factor), noisier, i, n)
		floats.Scale(factor, pix)
		return pix, err
	}
	return r
}

func find(r Recovery, team *par.Team) (Estimate, error) {
	p := inverse.Raw(r.System, team)
	e := &estimator{Recovery: r, p: p, fitted: make([]float64, len(p.Y))}
	p.Apply(e.fitted, r.Pix)

	if !p.OrthonormalRows() { // the rows do not split the error, but each held one samples all of it
		whole, err := e.sample()
		if err != nil {
			return Estimate{}, err
		}
		return e.conclude(whole)
	}
	var unmeasured squares
	var err error
	if rim := findRim(r.System); rim != nil {
		unmeasured, err = e.beyond(rim)
	} else if m, n := p.Dims(); m < n {
		unmeasured, err = e.sample()
	}
	if err == nil && e.Noise > 0 && e.nudged == 0 {
		_, err = e.try(trial{held: make([][]int, p.Blocks()), nudge: nudge, index: e.trials, of: e.trials + 1})
	}
	if err != nil {
		return Estimate{}, err
	}
	return e.conclude(e.measured().plus(unmeasured))
}

// An estimator gathers the evidence of the trials.
type estimator struct {
	Recovery
	p      *inverse.Problem[float64]
	fitted []float64 // the readings that the image would give
	trials int
	// risk sums the error at that many nudged readings.
	risk   squares
	nudged float64
}

// A squares is an estimate of the squared error over some rows.
type squares struct {
	sum, variance float64
	// byNoise is the part of the sum that is proportional to the noise's variance.
	byNoise float64
}

func (s squares) plus(other squares) squares {
	return squares{s.sum + other.sum, s.variance + other.variance, s.byNoise + other.byNoise}
}

// doubted adds a relative error.
func (s squares) doubted(share float64) squares {
	s.variance += share * share * s.sum * s.sum
	return s
}

// variance returns that of the error of reading i.
func (e *estimator) variance(i int) float64 {
	if e.p.Gains == nil {
		return e.Noise * e.Noise
	}
	return e.Noise * e.Noise / (e.p.Gains[i] * e.p.Gains[i])
}

// measured returns the error at the measured rows.
func (e *estimator) measured() squares {
	if e.nudged == 0 {
		return squares{sum: vec.SquaredDistance(e.fitted, e.p.Y)}
	}
	each := float64(len(e.p.Y)) / e.nudged
	return squares{each * e.risk.sum, each * e.risk.variance, each * e.risk.byNoise}.doubted(leastDoubt)
}

// addRisk adds Stein's estimate for reading i, which a trial has moved by a step and then predicted.
// The residual is the trial's own: a method may settle otherwise there, and follow the noise otherwise too.
func (e *estimator) addRisk(i int, step, predicted float64) {
	miss, noise := predicted-e.p.Y[i]-step, e.variance(i)
	followed := (predicted - e.fitted[i]) / step
	// The step's own share of the error is taken out.
	byNoise := (2*noise+step*step)*followed - noise - step*step
	e.risk, e.nudged = e.risk.plus(squares{miss*miss + byNoise, 2 * noise * noise, byNoise}), e.nudged+1
}

func (e *estimator) conclude(s squares) (Estimate, error) {
	if e.Guessed {
		s.variance += guessDoubt * guessDoubt * s.byNoise * s.byNoise
	}
	const rounding = 1e-22
	uncertainty := 10 / math.Ln10 * math.Sqrt(s.variance) / s.sum
	switch {
	case e.Noise == 0 && s.sum <= rounding*vec.SumSquares(e.p.Y):
		return Estimate{}, nil
	case uncertainty >= 0 && uncertainty <= mostUncertain:
		return Estimate{RMSE: math.Sqrt(s.sum / float64(len(e.Pix))), Uncertainty: uncertainty}, nil
	case e.Noise > 0:
		return Estimate{}, unknowable("the noise hides the error, or few readings resemble those that are missing")
	}
	return Estimate{}, unknowable("few readings resemble those that are missing")
}
