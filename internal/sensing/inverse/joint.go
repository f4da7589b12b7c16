package inverse

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/sensing"
)

// A Joint says how a prior joins the planes of an image. An orthonormal basis
// mixes them into components, of which the first holds most of the picture and
// the later ones little. Priors share edges or groups of patches among the
// components, and ask more of the weak ones.
type Joint struct {
	// Basis has a row for each component. It is nil if the planes are the components.
	Basis [][]float64
	// Strengths are the components' typical sizes, falling from 1.
	Strengths []float64
	// Runs cuts the components into runs that are alike enough to be filtered as one.
	Runs []int
}

// Opponent takes red, green and blue to one luma and two chroma channels.
var Opponent = [][]float64{
	{1 / math.Sqrt(3), 1 / math.Sqrt(3), 1 / math.Sqrt(3)},
	{1 / math.Sqrt(2), 0, -1 / math.Sqrt(2)},
	{1 / math.Sqrt(6), -2 / math.Sqrt(6), 1 / math.Sqrt(6)},
}

const (
	// chroma is the strength of chroma in photographs.
	chroma = 0.16
	// faintest keeps a component that is nearly absent from slowing the solvers.
	faintest = 0.04
)

// join chooses the Joint of a centred problem by the meaning of its planes.
func join(p *Problem[float64], noise float64) Joint {
	switch meaning := p.System.Setup.Meaning; {
	case p.Channels == 1 || meaning == sensing.Complex: // which is nearly real, so its parts are unlike
		return apart(p.Channels)
	case meaning == sensing.RGB:
		return Joint{Basis: Opponent, Strengths: []float64{1, chroma, chroma}, Runs: []int{1, 2}}
	case p.Span() > 1:
		return cosines(p.Channels)
	}
	return principalComponents(p, noise)
}

// apart is the Joint of planes that are their own components.
func apart(planes int) Joint {
	return Joint{Strengths: slices.Repeat([]float64{1}, planes), Runs: slices.Repeat([]int{1}, planes)}
}

// cosines is the Joint of planes of which it is only known that neighbours are alike.
func cosines(planes int) Joint {
	j := Joint{Runs: slices.Repeat([]int{1}, planes)}
	for k := range planes {
		row := make([]float64, planes)
		for c := range row {
			row[c] = math.Sqrt(float64(min(k+1, 2))/float64(planes)) * math.Cos(math.Pi*float64(k*(2*c+1))/float64(2*planes))
		}
		j.Basis, j.Strengths = append(j.Basis, row), append(j.Strengths, max(1/float64(1+2*k), faintest))
	}
	return j
}

// principalComponents is the Joint that the planes' own readings suggest.
func principalComponents(p *Problem[float64], noise float64) Joint {
	planes := p.Channels
	covariance := mat.NewSymDense(planes, nil)
	details := detailsOf(p, noise)
	for a := range planes {
		for b := a; b < planes; b++ {
			covariance.SetSym(a, b, details[a].size*details[b].size*correlation(details[a], details[b]))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(covariance, true) || eigen.RawValues()[planes-1] <= 0 {
		return cosines(planes)
	}
	j, values := Joint{Runs: slices.Repeat([]int{1}, planes)}, eigen.RawValues()
	for k := planes - 1; k >= 0; k-- {
		j.Basis = append(j.Basis, mat.Col(nil, k, eigen.RawQ()))
		j.Strengths = append(j.Strengths, max(math.Sqrt(max(values[k], 0)/values[planes-1]), faintest))
	}
	return j
}
