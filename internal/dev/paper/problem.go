package paper

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/parnes-cs/parnes/internal/transform/dct"
	"github.com/parnes-cs/parnes/internal/transform/dwt"
	"github.com/parnes-cs/parnes/samples"
)

// A problem is a signal of length n seen through n/8 random rows of the DCT.
type problem struct {
	n    int
	rows []int
	b    []float64
	// sigma bounds the noise's norm: two standard deviations above its mean square.
	sigma float64
}

func newProblem(x []float64, noise float64, rng *rand.Rand) *problem {
	n, m := len(x), len(x)/8
	p := &problem{n: n, rows: slices.Clone(rng.Perm(n)[:m]), b: make([]float64, m)}
	slices.Sort(p.rows)
	p.sigma = noise * math.Sqrt(float64(m)+2*math.Sqrt(2*float64(m)))
	p.operator().Apply(p.b, x)
	for i := range p.b {
		p.b[i] += noise * rng.NormFloat64()
	}
	return p
}

// sparseProblem has m/5 nonzeros, spread evenly over db decibels above 1.
func sparseProblem(n, db int, seed uint64) *problem {
	rng := rand.New(rand.NewPCG(seed, uint64(db)))
	x := make([]float64, n)
	for _, i := range rng.Perm(n)[:n/8/5] {
		sign := float64(2*rng.IntN(2) - 1)
		x[i] = sign * math.Pow(10, rng.Float64()*float64(db)/20)
	}
	return newProblem(x, 0.1, rng)
}

// imageProblem has the shuffled Haar coefficients of the camera photograph,
// averaged down to side×side pixels.
func imageProblem(side int, variance float64, seed uint64) (*problem, error) {
	img, err := samples.Load("camera")
	if err != nil {
		return nil, err
	}
	pixels, block := make([]float64, side*side), img.Width/side
	for i, v := range img.Pix {
		pixels[i/img.Width/block*side+i%img.Width/block] += v / float64(block*block)
	}
	x := make([]float64, len(pixels))
	dwt.NewPlan[float64](dwt.Haar, side, side, nil).Forward(x, pixels)
	rng := rand.New(rand.NewPCG(seed, 0))
	rng.Shuffle(len(x), func(i, j int) { x[i], x[j] = x[j], x[i] })
	return newProblem(x, math.Sqrt(variance), rng), nil
}

// A sampledDCT is the problem's operator. It counts its own products, so that
// no solver's count is taken on trust.
type sampledDCT struct {
	plan     *dct.Plan[float64]
	rows     []int
	spectrum []float64
	products Count
}

func (p *problem) operator() *sampledDCT {
	return &sampledDCT{plan: dct.NewPlan[float64](p.n, nil), rows: p.rows, spectrum: make([]float64, p.n)}
}

func (a *sampledDCT) Dims() (m, n int) { return len(a.rows), len(a.spectrum) }

func (a *sampledDCT) OrthonormalRows() bool { return true }

func (a *sampledDCT) Apply(dst, x []float64) {
	a.products++
	a.plan.Forward(a.spectrum, x)
	for k, row := range a.rows {
		dst[k] = a.spectrum[row]
	}
}

func (a *sampledDCT) Adjoint(dst, y []float64) {
	a.products++
	clear(dst)
	for k, row := range a.rows {
		dst[row] = y[k]
	}
	a.plan.Inverse(dst, dst)
}
