package recover

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/solver"
)

// A Model says what a caller's own operator measures.
type Model struct {
	// Width and Height are the image's size. The operator takes its planes one after
	// another, each row by row, as in imgio.Image.Pix.
	Width, Height int
	// Channels is the number of planes; 0 means 1. Planes says what they hold, if
	// that is not grey or RGB.
	Channels int
	Planes   imgio.Planes
	// Depth bounds the pixels, and gives the result its Peak. The default,
	// imgio.Float64, bounds nothing.
	Depth imgio.Depth
	// Noise is the standard deviation of a reading's error. 0 means exact readings;
	// where it is unknown, give AutoSigma in the options.
	Noise float64
}

// Operator recovers an image from readings y = A x + noise, by any method. Only
// products with A and Aᵀ are used, from one goroutine, and the rows need not be
// orthonormal. The sizes and the adjoint are checked first.
//
// Unless A Aᵀ is a multiple of the identity, each move toward the readings takes
// several products, and what A weakens to below about 1/200 of its norm is left to
// the prior. Result.Sigma then grows to the residual that was reached.
func Operator(ctx context.Context, a solver.Operator, y []float64, model Model, opts Options) (*Result, error) {
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	h, err := model.header()
	if err != nil {
		return nil, err
	}
	h.NoiseKnown = opts.Sigma.rule != estimated
	if err := checkOperator(a, y, &h); err != nil {
		return nil, err
	}
	setup := sensing.Setup{
		Kind: &sensing.Kind{Name: "operator"}, Width: h.Width, Height: h.Height,
		Planes: h.Channels, Meaning: sensing.MeaningOf(h.Planes, h.Channels),
	}
	products := sensing.Products{
		Single: func(*par.Team) linop.Operator[float32] { return linop.InSingle(a) },
		Double: func(*par.Team) linop.Operator[float64] { return a },
	}
	return recoverParts(ctx, &h, opts, 1, func(ctx context.Context, _ int, team *par.Team) (*sensing.System, error) {
		return sensing.FromProducts(ctx, setup, products, [][]float64{y}, team)
	})
}

func (m Model) header() (measure.Header, error) {
	h := measure.Header{
		Width: m.Width, Height: m.Height, Channels: cmp.Or(m.Channels, 1), Planes: m.Planes,
		Depth: cmp.Or(m.Depth, imgio.Float64), Noise: m.Noise,
	}
	if lo, hi := h.Depth.Range(); !h.Depth.IsFloat() {
		h.Peak = hi - lo
	}
	switch err := h.Planes.Check(h.Channels); {
	case err != nil:
		return h, err
	case h.Width < 1 || h.Height < 1 || h.Width > math.MaxInt32/h.Height/h.Channels:
		return h, fmt.Errorf("the model's size is %d×%d; give the image's Width and Height", h.Width, h.Height)
	case h.Depth.Bits() == 0:
		return h, fmt.Errorf("the model has the unknown depth %q", h.Depth)
	case !(h.Noise >= 0) || math.IsInf(h.Noise, 0):
		return h, fmt.Errorf("the model's noise is %v; it must be a finite number, 0 or more", h.Noise)
	}
	return h, nil
}

func checkOperator(a solver.Operator, y []float64, h *measure.Header) error {
	if a == nil {
		return errors.New("the operator is nil")
	}
	const largest = 1e100
	switch m, n := a.Dims(); {
	case n != h.Width*h.Height*h.Channels:
		return fmt.Errorf("the operator takes %d samples, but an image of %d×%d×%d has %d; correct its Dims or the model",
			n, h.Width, h.Height, h.Channels, h.Width*h.Height*h.Channels)
	case m != len(y):
		return fmt.Errorf("the operator gives %d readings, but y has %d", m, len(y))
	case !(vec.NormInf(y) <= largest):
		return fmt.Errorf("the readings must be finite numbers within ±%g", largest)
	}
	return solver.CheckAdjoint(a)
}
