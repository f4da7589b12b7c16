package inverse

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/kernel/gemm"
	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
)

// A Subspace holds the few spectra that many planes are mixtures of. Where all planes
// were measured by the same patterns, the readings of such a principal component are
// the same mixture of theirs, so only the components need recovering.
type Subspace struct {
	// System is that of the components.
	System *sensing.System
	// Rest is the norm of the readings outside the subspace, and Noise their deviation.
	Rest, Noise float64
	// Exact says that the rest is negligible.
	Exact bool

	basis   []float64 // a row for each component, and a column for each plane
	offsets []float64
}

const (
	// candidates is the number of components that are sought, and rounds the number of
	// passes of subspace iteration that find them.
	candidates, rounds = MaxJoint + 8, 2
	// A component stands out if its energy is this many times the most that noise gives.
	standsOut = 1.1
	// Real noise is not quite white, so the first component that is left out may have
	// this many times that energy.
	nearlyNoise = 6
	// A rest that may not be noise is harmless if it is this white, and within this share
	// of what a recovery misses anyway.
	quiteWhite, harmlessShare = 1.5, 0.3
	// negligible is the share of the energy that may be left out even if it is not noise.
	negligible = 1e-6
)

// FindSubspace returns the subspace of a plane-wise system of more than MaxJoint planes
// with equal rows, or nil if there is none that leaves out only noise. The noise is
// NaN if it is unknown. The miss is the error with which the recovery of one plane predicts
// further readings, or 0.
func FindSubspace(sys *sensing.System, noise, miss float64, team *par.Team) *Subspace {
	first, planes := sys.Channels[0], len(sys.Channels)
	differs := func(c sensing.Channel) bool { return !c.SameRows(first) }
	if planes <= MaxJoint || len(first.Y) <= 2*candidates || slices.ContainsFunc(sys.Channels, differs) {
		return nil
	}
	p := Raw(sys, team)
	offsets, constant := Centre(p, math.Inf(-1), math.Inf(1))
	if constant {
		return nil
	}
	y, m, scale := p.Y, len(first.Y), vec.NormInf(p.Y)
	vec.Scale(y, 1/scale, y) // fourth powers lie ahead
	for i, gain := range p.Gains {
		y[i] *= gain // so that the noise is white
	}
	basis, readings, energies := leadingComponents(y, planes, team)
	total := vec.SumSquares(y)
	rank, rest := chooseRank(energies, total, planes, m)
	s := &Subspace{Rest: scale * math.Sqrt(rest), basis: basis[:rank*planes], offsets: offsets}
	s.Noise = s.Rest / math.Sqrt(float64((planes-rank)*(m-rank)))
	edge := noiseEdge(rest, planes-rank, m-rank)
	white := energies[rank] <= nearlyNoise*edge && rest < 0.9*total
	// Motion, for one, has no end of components, and the weak ones look much like noise.
	doubtful := s.Noise > 1.5*noise || math.IsNaN(noise) && rank == MaxJoint
	harmless := energies[rank] <= quiteWhite*edge && s.Noise <= harmlessShare*miss
	if s.Exact = rest <= negligible*total; rank == 0 || !s.Exact && (!white || doubtful && !harmless) {
		return nil
	}

	channels := make([]sensing.Channel, rank)
	for k := range channels {
		channels[k] = sensing.Channel{Y: readings[k*m:][:m], Rows: first.Rows, Gains: first.Gains}
		vec.Scale(channels[k].Y, scale, channels[k].Y)
		for i, gain := range first.Gains {
			channels[k].Y[i] /= gain
		}
	}
	s.System = sys.With(channels)
	s.System.Setup.Meaning = sensing.Bands
	return s
}

// noiseEdge returns the energy of the strongest component of a matrix of white noise
// with that total energy, by the law of Marchenko and Pastur.
func noiseEdge(total float64, rows, columns int) float64 {
	root := 1/math.Sqrt(float64(rows)) + 1/math.Sqrt(float64(columns))
	return total * root * root
}

// chooseRank returns the number of components that stand out, and the energy of the rest.
func chooseRank(energies []float64, total float64, planes, m int) (rank int, rest float64) {
	for rest = total; rank < MaxJoint && rest > 1e-14*total; rank++ {
		// Judged against what is left without it, or a few strong components would hide each other.
		beyond := rest - floats.Sum(energies[rank:MaxJoint])
		level := max(beyond, 0) * float64(planes-rank) / float64(planes-MaxJoint)
		if energies[rank] <= standsOut*noiseEdge(level*float64(m-rank)/float64(m-MaxJoint), planes-rank, m-rank) {
			break
		}
		rest -= energies[rank]
	}
	return rank, max(rest, 0)
}

// leadingComponents returns the strongest left singular vectors of y, which has a row
// for each plane, with their products with y and the squares of their singular values.
func leadingComponents(y []float64, planes int, team *par.Team) (basis, readings, energies []float64) {
	k, m := min(candidates, planes), len(y)/planes
	q, b := mat.NewDense(k, planes, nil), mat.NewDense(k, m, nil)
	rng, tall := seeded.New(0, seeded.Probe), mat.NewDense(planes, k, nil)
	q.Apply(func(int, int, float64) float64 { return rng.Normal() }, q)
	packed := gemm.Pack[float64](y, planes, m, team)
	for range rounds {
		packed.Multiply(b.RawMatrix().Data, q.RawMatrix().Data)
		orthonormalise(b)
		gemm.PackTransposed[float64](b.RawMatrix().Data, m, k, team).Multiply(tall.RawMatrix().Data, y)
		q.Copy(tall.T())
		orthonormalise(q)
	}
	packed.Multiply(b.RawMatrix().Data, q.RawMatrix().Data)

	var gram mat.SymDense
	var eigen mat.EigenSym
	gram.SymOuterK(1, b)
	eigen.Factorize(&gram, true)
	turn, energies := mat.NewDense(k, k, nil), slices.Clone(eigen.RawValues())
	turn.Apply(func(i, j int, _ float64) float64 { return eigen.RawQ().At(j, k-1-i) }, turn)
	slices.Reverse(energies)
	var vectors, products mat.Dense
	vectors.Mul(turn, q)
	products.Mul(turn, b)
	return vectors.RawMatrix().Data, products.RawMatrix().Data, energies
}

// orthonormalise applies Gram–Schmidt to the rows. One that the others span becomes zero.
func orthonormalise(a *mat.Dense) {
	rows, _ := a.Dims()
	for i := range rows {
		row := a.RawRowView(i)
		before := vec.Norm2(row)
		for j := range 2 * i { // twice is enough
			other := a.RawRowView(j % i)
			vec.AddScaled(row, row, -vec.Dot(row, other), other)
		}
		if size := vec.Norm2(row); size > 1e-13*before {
			vec.Scale(row, 1/size, row)
		} else {
			clear(row)
		}
	}
}

// Expand returns the planes whose components are z.
func (s *Subspace) Expand(z []float64, team *par.Team) []float64 {
	planes, n := len(s.offsets), s.System.Setup.Pixels()
	x := huge.Make[float64](planes * n)
	team.Do(planes, func(_, c int) {
		plane := x[c*n:][:n]
		floats.AddConst(s.offsets[c], plane)
		for k := range s.System.Setup.Planes {
			vec.AddScaled(plane, plane, s.basis[k*planes+c], z[k*n:])
		}
	})
	return x
}
