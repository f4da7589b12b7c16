package recover

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/linop/linoptest"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/solver"
)

// entries is a sparse matrix that declares nothing about itself.
type entries struct {
	m, n    int
	rows    []int
	columns []int
	values  []float64
}

func (a *entries) Dims() (m, n int) { return a.m, a.n }

func (a *entries) Apply(dst, x []float64) {
	clear(dst)
	for k, v := range a.values {
		dst[a.rows[k]] += v * x[a.columns[k]]
	}
}

func (a *entries) Adjoint(dst, y []float64) {
	clear(dst)
	for k, v := range a.values {
		dst[a.columns[k]] += v * y[a.rows[k]]
	}
}

// gaussianBlur blurs a square image with that deviation, and keeps every step-th pixel.
func gaussianBlur(side, step int, deviation float64) *entries {
	a, reach := &entries{m: side * side / (step * step), n: side * side}, int(2*deviation+0.5)
	for i := range a.m {
		for dy := -reach; dy <= reach; dy++ {
			for dx := -reach; dx <= reach; dx++ {
				x, y := i%(side/step)*step+dx, i/(side/step)*step+dy
				a.rows = append(a.rows, i)
				a.columns = append(a.columns, min(max(y, 0), side-1)*side+min(max(x, 0), side-1))
				a.values = append(a.values, math.Exp(-float64(dx*dx+dy*dy)/(2*deviation*deviation)))
			}
		}
	}
	return a
}

type opaque struct{ solver.Operator }

func throughOperator(t *testing.T, a solver.Operator, img *imgio.Image, noise float64, opts Options) *Result {
	t.Helper()
	m, _ := a.Dims()
	y := make([]float64, m)
	a.Apply(y, img.Pix)
	floats.AddScaled(y, noise, linoptest.Random(m, 5))
	model := Model{Width: img.Width, Height: img.Height, Channels: img.Channels, Depth: img.Depth, Noise: noise}
	result, err := Operator(t.Context(), a, y, model, opts)
	must(t, err)
	fitted := make([]float64, m)
	a.Apply(fitted, result.Image.Pix)
	if want := floats.Distance(fitted, y, 2); math.Abs(result.Residual-want) > 1e-6*(1+want) || want > result.Sigma+1e-4 {
		t.Errorf("%s: the residual is %v, said to be %v, with σ %v", opts.Method, want, result.Residual, result.Sigma)
	}
	if result.Status != solver.Converged && result.Status != Done || result.Warnings() != nil {
		t.Errorf("%s: %s, with the warnings %q", opts.Method, result.Status, result.Warnings())
	}
	return result
}

func TestPriorsBeatLinearOnOperatorsOfAnyKind(t *testing.T) {
	skipIfSlow(t)
	img, small := crop(t, "camera", 96, 96), crop(t, "camera", 32, 32)
	for name, c := range map[string]struct {
		a     solver.Operator
		img   *imgio.Image
		noise float64
	}{
		"blur and subsample": {gaussianBlur(96, 2, 0.8), img, 0},
		"wide blur":          {gaussianBlur(96, 2, 1.5), img, 0},
		"noisy blur":         {gaussianBlur(96, 1, 1), img, 20},
		"masks":              {opaque{solver.FromMatrix(masks(400, 32*32))}, small, 0},
		"too many masks":     {opaque{solver.FromMatrix(masks(1200, 32*32))}, small, 200},
	} {
		var linear float64
		for _, method := range []Method{Linear, PARNES, TV, Nonlocal} {
			result := throughOperator(t, c.a, c.img, c.noise, Options{Method: method})
			psnr := score(t, c.img, result)
			t.Logf("%s, %s: %.2f dB after %d products", name, method, psnr, result.Products)
			if method == Linear {
				linear = psnr
			} else if method != PARNES && psnr <= linear || psnr < linear-1 {
				t.Errorf("%s: %s has %.2f dB, and linear %.2f", name, method, psnr, linear)
			}
		}
	}
}

func TestAnOpaqueOperatorLosesLittle(t *testing.T) {
	img := crop(t, "camera", 96, 96)
	m := sense(t, img, measure.Options{})
	a, err := m.Operator(0)
	must(t, err)
	for _, method := range Methods() {
		opts := Options{Method: method}
		own, wrapped := score(t, img, solve(t, m, opts)), score(t, img, throughOperator(t, opaque{a}, img, 0, opts))
		if wrapped < own-0.3 {
			t.Errorf("%s: %.2f dB, where the built-in operator gives %.2f", method, wrapped, own)
		}
	}
}

type wrongAdjoint struct{ *entries }

func (a wrongAdjoint) Adjoint(dst, y []float64) {
	a.entries.Adjoint(dst, y)
	slices.Reverse(dst)
}

func TestOperatorRefusesWhatCannotWork(t *testing.T) {
	a, y, model := gaussianBlur(8, 2, 1), linoptest.Random(16, 1), Model{Width: 8, Height: 8}
	for want, c := range map[string]struct {
		a     solver.Operator
		y     []float64
		model Model
	}{
		"not the transpose": {wrongAdjoint{a}, y, model},
		"takes 64 samples":  {a, y, Model{Width: 8, Height: 9}},
		"but y has 15":      {a, y[1:], model},
		"must be finite":    {a, append(y[1:], math.NaN()), model},
		"is nil":            {nil, y, model},
		"Width and Height":  {a, y, Model{}},
		"zero on every":     {&entries{m: 16, n: 64}, y, model},
		"the model's noise": {a, y, Model{Width: 8, Height: 8, Noise: -1}},
	} {
		if _, err := Operator(t.Context(), c.a, c.y, c.model, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestThePapersAlgorithmsRecoverAPicture(t *testing.T) {
	img := crop(t, "chelsea", 32, 32)
	m := sense(t, img, measure.Options{Ratio: 0.4})
	tuned := solve(t, m, Options{Shifts: 1})
	for _, algorithm := range solvers[1:] {
		got := solve(t, m, Options{Shifts: 1, Solver: algorithm})
		if got.Status != solver.Converged || got.Products <= tuned.Products ||
			math.Abs(score(t, img, got)-score(t, img, tuned)) > 0.7 {
			t.Errorf("%s: %s at %.2f dB after %d products; tuned has %.2f after %d",
				algorithm, got.Status, score(t, img, got), got.Products, score(t, img, tuned), tuned.Products)
		}
	}
}

func TestNotKnowingTheNoiseOfAWeakOperatorCostsLittle(t *testing.T) {
	skipIfSlow(t)
	const side, noise = 48, 20
	img, a := crop(t, "camera", side, side), gaussianBlur(side, 1, 1.2)
	img.Depth, img.Peak = imgio.Float64, 255
	y := make([]float64, side*side)
	a.Apply(y, img.Pix)
	floats.AddScaled(y, noise, linoptest.Random(len(y), 5))
	for _, method := range []Method{Linear, PARNES, TV, Nonlocal} {
		told := score(t, img, throughOperator(t, a, img, noise, Options{Method: method}))
		got, err := Operator(t.Context(), a, y, Model{Width: side, Height: side, Channels: 1, Depth: img.Depth},
			Options{Method: method, Sigma: AutoSigma()})
		must(t, err)
		if psnr := score(t, img, got); psnr < told-3 {
			t.Errorf("%s: %.1f dB with an estimated noise of %.1f, and %.1f dB when told", method, psnr, got.Noise, told)
		}
	}
}
