package sensing

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing/compact"
)

// Matrix applies a given matrix to the image, or to each of its blocks.
var Matrix = &Kind{
	Name: "matrix", Summary: "any patterns of your own", Version: 1,
	Takes:     []Option{TakesRows, TakesMatrix, TakesBlock, TakesPixelOrder},
	PlanBytes: 16, Traits: Traits{Instrument: true},
	Thin:      firstPatterns,
	Planewise: &Planewise{Draw: drawMatrix, Double: matrixRows, Reduce: reduceMatrix},
}

func drawMatrix(_ Setup, m, _ int, _ *par.Team) []int32 { return firstRows(m) }

func matrixRows(s Setup, rows [][]int32, team *par.Team) []linop.Operator[float64] {
	if s.Block == 0 && compact.IsLarge(s.Matrix.Dims()) {
		return slices.Repeat([]linop.Operator[float64]{compact.Operator[float64](s.Matrix, team)}, len(rows))
	}
	return slices.Repeat([]linop.Operator[float64]{newMatrixOperator(s, team)}, len(rows))
}

// Factorises reports whether a matrix of that size is factorised, or else used by its products
// alone. Factorising takes the time of about two products for each row or column, whichever are
// fewer, and a recovery by products takes some thousands. Its factors need FactorBytes for each entry.
func Factorises(rows, columns, block int) bool {
	const mostRank, mostEntries = 1500, 1 << 24
	return block > 0 || min(rows, columns) <= mostRank && int64(rows)*int64(columns) <= mostEntries
}

// FactorBytes is the most memory that factorising takes for each entry of a matrix.
const FactorBytes = 40

// poseByProducts is reduceMatrix for a matrix that is not factorised.
func poseByProducts(ctx context.Context, sys *System, team *par.Team) error {
	a := sys.Setup.Matrix
	products := Products{
		Single: func(team *par.Team) linop.Operator[float32] { return compact.Operator[float32](a, team) },
		Double: func(team *par.Team) linop.Operator[float64] { return compact.Operator[float64](a, team) },
	}
	var y [][]float64
	for _, channel := range sys.Channels {
		y = append(y, channel.Y)
	}
	posed, err := FromProducts(ctx, sys.Setup, products, y, team)
	if err != nil {
		return err
	}
	for c, channel := range sys.Channels {
		if channel.Gains == nil { // no repeats
			continue
		}
		gains := slices.Clone(channel.Gains)
		for i, gain := range posed.Channels[c].Gains {
			gains[i] *= gain
		}
		posed.Channels[c].Gains = gains
	}
	posed.Unexplained, posed.Redundant = sys.Unexplained, sys.Redundant
	*sys = *posed
	return nil
}

// matrixBases returns Vᵀ for every plane, from that of a block of each region.
func matrixBases[T simd.Float](regions [][]float64) Basis[T] {
	return func(sys *System, team *par.Team) []linop.Operator[T] {
		basis := newBlockwise[T](sys.Setup, regions, team)
		basis.orthonormal = true
		return slices.Repeat([]linop.Operator[T]{basis}, len(sys.Channels))
	}
}

// Row b·M + k of matrix sensing is row k of the M in Setup.Matrix, applied to
// block b. Every row is measured, and in that order.

// inBlockOrder is A: a blockwise operator with its results put in that order.
type inBlockOrder struct {
	*blockwise[float64]
	place    []int32 // in byRegion, of each row
	byRegion []float64
}

func newMatrixOperator(s Setup, team *par.Team) *inBlockOrder {
	rows, _ := s.Matrix.Dims()
	var matrices [][]float64
	place, next := make([]int32, s.Rows()), int32(0)
	for _, r := range s.regions() {
		matrices = append(matrices, s.regionMatrix(r))
		for i := range r.blocks() * rows {
			place[s.blockNumber(r, i/rows)*rows+i%rows] = next
			next++
		}
	}
	return &inBlockOrder{newBlockwise[float64](s, matrices, team), place, make([]float64, len(place))}
}

func (a *inBlockOrder) Apply(dst, x []float64) {
	a.blockwise.Apply(a.byRegion, x)
	gather(dst, a.byRegion, a.place)
}

func (a *inBlockOrder) Adjoint(dst, y []float64) {
	scatter(a.byRegion, y, a.place)
	a.blockwise.Adjoint(dst, a.byRegion)
}

// reduceMatrix takes channels that hold a reading of every row to the basis V.
func reduceMatrix(ctx context.Context, sys *System, team *par.Team) error {
	s := sys.Setup
	reduced := make([]Channel, len(sys.Channels))
	for _, c := range sys.Channels {
		if len(c.Y) != s.Rows() || c.Gains != nil && slices.Min(c.Gains) != slices.Max(c.Gains) {
			return errors.New("every row of the matrix needs the same number of readings")
		}
	}
	rows, columns := s.Matrix.Dims()
	if !Factorises(rows, columns, s.Block) {
		return poseByProducts(ctx, sys, team)
	}
	var regions [][]float64
	for _, r := range s.regions() {
		a := dense{rows, r.blockPixels(), s.regionMatrix(r)}
		f, err := cachedFactorise(ctx, a, team)
		if err != nil {
			return err
		}
		regions = append(regions, f.basis.data)
		for c, channel := range sys.Channels {
			y := dense{rows: r.blocks(), columns: rows}
			for i := range r.blocks() {
				y.data = append(y.data, channel.Y[s.blockNumber(r, i)*rows:][:rows]...)
			}
			inBasis, unexplained := f.reduce(a, y, team)
			repeats := 1.0
			if channel.Gains != nil {
				repeats = channel.Gains[0]
			}
			gains := slices.Repeat(f.gains, r.blocks())
			vec.Scale(gains, repeats, gains)
			reduced[c].Y, reduced[c].Gains = append(reduced[c].Y, inBasis...), append(reduced[c].Gains, gains...)
			sys.Unexplained = math.Hypot(sys.Unexplained, repeats*unexplained)
			sys.Redundant += len(y.data) - len(inBasis)
		}
	}
	for c, channel := range reduced {
		if len(channel.Y) == 0 {
			return errors.New("the matrix is zero on every pixel of the image")
		}
		if slices.Min(channel.Gains) > 1-sameGain && slices.Max(channel.Gains) < 1+sameGain {
			reduced[c].Gains = nil
		}
	}
	sys.Channels, sys.Single, sys.Double = reduced, matrixBases[float32](regions), matrixBases[float64](regions)
	return nil
}

// sameGain lets a matrix that was orthonormal in single precision count as such.
const sameGain = 1e-6
