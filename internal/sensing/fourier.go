package sensing

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
	"github.com/parnes-cs/parnes/internal/transform/dct"
)

// Fourier takes random frequencies of the 2-D DFT, more of them low.
var Fourier = &Kind{
	Name: "fourier", Summary: "sine and cosine fringes, for projectors", Version: 1,
	Takes: []Option{TakesRows, TakesMask, TakesPixelOrder},
	// In a smaller image the finest readings hold too much of it: its borders wrap
	// round into sharp edges.
	PlanBytes: 24, Traits: Traits{Instrument: true, Mirrored: true, MeanFirst: true, Sinusoids: 4096},
	Thin: firstUnlessScanned,
	Planewise: &Planewise{
		Draw: drawFourier, Outlook: fourierOutlook,
		Single: newFourierRows[float32], Double: newFourierRows[float64],
	},
}

func drawFourier(s Setup, m, plane int, _ *par.Team) []int32 {
	return byKey(s.fourierKeys(s.rowGenerator(plane)), m)
}

// The unitary DFT F of a real image holds only n real numbers, as F[k] is the
// conjugate of F[Mirror(k)]. Row k of Fourier sensing is one of them:
//
//	√2 Re F[k]  if k < Mirror(k)
//	   Re F[k]  if k = Mirror(k)
//	√2 Im F[k]  if k > Mirror(k)

// Mirror returns the index of the frequency opposite to that of index k.
func (s Setup) Mirror(k int32) int32 {
	w, h := int32(s.Width), int32(s.Height)
	return opposite(k/w, h)*w + opposite(k%w, w)
}

func opposite(frequency, side int32) int32 {
	if frequency == 0 {
		return 0
	}
	return side - frequency
}

// fourierKeys gives both parts of a frequency one key, so that they are drawn
// together, with probability min(1, c/(|fx| + |fy|)³). That favours the axes,
// where upright edges and the image's own borders put their energy.
func (s Setup) fourierKeys(rng *seeded.Generator) []float32 {
	keys := make([]float32, s.Pixels())
	for i := range keys {
		if mirror := int(s.Mirror(int32(i))); mirror < i {
			keys[i] = keys[mirror]
			continue
		}
		u, v := i%s.Width, i/s.Width
		fx, fy := float64(min(u, s.Width-u))/float64(s.Width), float64(min(v, s.Height-v))/float64(s.Height)
		radius := fx + fy
		keys[i] = float32(rng.Uniform() * radius * radius * radius)
	}
	return keys
}

// A blend is a Fourier row in terms of the separable Hartley transform H, which
// is real and so half the work of a complex DFT:
//
//	2 Re F[v, u] = H[v, −u] + H[−v, u]
//	2 Im F[v, u] = H[−v, −u] − H[v, u]
type blend[T simd.Float] struct {
	first, second int32
	weight        T // of second; first has √½
}

// fourierRows is the operator made of some Fourier rows.
type fourierRows[T simd.Float] struct {
	hartley  transform[T]
	blends   []blend[T]
	distinct bool
	spectrum *spectrum[T]

	team       *par.Team
	dst, src   []T // the arguments of the task
	gatherTask func(worker, i int)
}

func newFourierRows[T simd.Float](s Setup, rows [][]int32, team *par.Team) []linop.Operator[T] {
	hartley, shared := dct.NewHartley2D[T](s.Width, s.Height, team), &spectrum[T]{n: s.Pixels()}
	w, h := int32(s.Width), int32(s.Height)
	operators := make([]linop.Operator[T], len(rows))
	for c := range rows {
		if c > 0 && slices.Equal(rows[c], rows[c-1]) {
			operators[c] = operators[c-1]
			continue
		}
		_, repeated := FirstRepeat(rows[c], s.Pixels())
		a := &fourierRows[T]{
			hartley: hartley, blends: make([]blend[T], len(rows[c])),
			distinct: !repeated, spectrum: shared, team: team,
		}
		for i, k := range rows[c] {
			u, v := k%w, k/w
			switch mirror := opposite(v, h)*w + opposite(u, w); {
			case k < mirror:
				a.blends[i] = blend[T]{v*w + opposite(u, w), opposite(v, h)*w + u, rootHalf}
			case k > mirror:
				a.blends[i] = blend[T]{mirror, k, -rootHalf}
			default:
				a.blends[i] = blend[T]{k, k, 1 - rootHalf}
			}
		}
		a.gatherTask = a.gatherPiece
		operators[c] = a
	}
	return operators
}

const rootHalf = math.Sqrt2 / 2

func (a *fourierRows[T]) Dims() (m, n int) { return len(a.blends), a.spectrum.n }

func (a *fourierRows[T]) OrthonormalRows() bool { return a.distinct }

func (a *fourierRows[T]) Apply(dst, x []T) { a.gather(dst, a.spectrum.of(a.hartley, x)) }

func (a *fourierRows[T]) Analyse(misfit, x, y []T) {
	a.hartley.Forward(x, x)
	a.gather(misfit, x)
	vec.Sub(misfit, misfit, y)
}

func (a *fourierRows[T]) gather(dst, src []T) {
	a.dst, a.src = dst, src
	a.team.Do((len(dst)+piece-1)/piece, a.gatherTask)
	a.dst, a.src = nil, nil
}

func (a *fourierRows[T]) gatherPiece(_, i int) {
	blends := a.blends[i*piece : min((i+1)*piece, len(a.blends))]
	dst, spectrum := a.dst[i*piece:][:len(blends)], a.src
	for i, b := range blends {
		dst[i] = rootHalf*spectrum[b.first] + b.weight*spectrum[b.second]
	}
}

func (a *fourierRows[T]) Adjoint(dst, y []T) {
	clear(dst)
	a.Synthesise(dst, y, -1)
}

func (a *fourierRows[T]) Synthesise(x, misfit []T, share T) {
	misfit = misfit[:len(a.blends)]
	for i, b := range a.blends {
		v := share * misfit[i]
		x[b.first] -= rootHalf * v
		x[b.second] -= b.weight * v
	}
	a.hartley.Inverse(x, x)
}
