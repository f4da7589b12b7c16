package sensing

import (
	"context"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/eigen"
	"github.com/parnes-cs/parnes/internal/kernel/gemm"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
)

const (
	// Singular values come from their squares, which are lost in rounding
	// below about 1e-15 of the largest. Those under minGain count as zero.
	minGain = 1e-6
	// Rows this close to orthogonal need polishing only.
	nearlyOrthogonal = 1e-6
)

// A factorisation is a thin singular value decomposition A = U diag(gains) Vᵀ.
// It is read-only once made.
type factorisation struct {
	gains   []float64
	basis   dense // Vᵀ
	reducer dense // diag(gains)⁻¹ Uᵀ, which takes A to Vᵀ
}

// factorise works on the smaller of A Aᵀ and AᵀA. The basis is exact to
// rounding, and the gains to rounding times the square of the condition number.
func factorise(ctx context.Context, a dense, team *par.Team) (*factorisation, error) {
	f := &factorisation{}
	// The entries of the Gram matrix are squared once more on the way.
	scale := vec.NormInf(a.data)
	if scale == 0 {
		return f, nil
	}
	tall := a.rows > a.columns
	short := a
	if tall {
		short = a.transposed()
	}
	gram := short.timesTransposed(short, team)
	vec.Scale(gram.data, 1/(scale*scale), gram.data)
	squares, vectors, err := diagonalise(ctx, gram, team)
	if err != nil {
		return nil, err
	}

	f.reducer = dense{columns: gram.columns}
	floor := minGain * minGain * slices.Max(squares)
	for i, square := range squares {
		if square > floor {
			gain, row := scale*math.Sqrt(square), vectors.row(i)
			if vec.Scale(row, 1/gain, row); tall {
				vec.Scale(row, 1/gain, row)
			}
			f.gains, f.reducer.data = append(f.gains, gain), append(f.reducer.data, row...)
			f.reducer.rows++
		}
	}
	if tall {
		f.reducer = f.reducer.timesTransposed(a, team)
	}
	f.basis = f.reducer.times(a, team)
	return f, f.polish(ctx, team)
}

// diagonalise returns the eigenvalues of a Gram matrix, and its eigenvectors in rows.
func diagonalise(ctx context.Context, gram dense, team *par.Team) ([]float64, dense, error) {
	n := gram.rows
	diagonal := make([]float64, n)
	for i := range diagonal {
		diagonal[i] = gram.row(i)[i]
		for j, product := range gram.row(i)[:i] {
			if math.Abs(product) > nearlyOrthogonal*math.Sqrt(diagonal[i]*diagonal[j]) {
				values, err := eigen.Symmetric(ctx, gram.data, n, team)
				return values, gram, err
			}
		}
	}
	clear(gram.data)
	for i := range n {
		gram.row(i)[i] = 1
	}
	return diagonal, gram, nil
}

// polish restores the orthonormality that squaring costs the rows of small gain.
// Each Newton–Schulz step, V ← (3I − V Vᵀ)/2 · V, squares the error.
func (f *factorisation) polish(ctx context.Context, team *par.Team) error {
	for steps := 0; steps < 3 && f.defect() > 3e-13; steps++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		step := f.basis.timesTransposed(f.basis, team)
		vec.Scale(step.data, -0.5, step.data)
		for i := range step.rows {
			step.row(i)[i] += 1.5
		}
		f.basis, f.reducer = step.times(f.basis, team), step.times(f.reducer, team)
	}
	return nil
}

// defect returns how far the basis is from orthonormal, on one random vector.
func (f *factorisation) defect() float64 {
	rng := seeded.New(0, seeded.Probe)
	y, x := make([]float64, f.basis.rows), make([]float64, f.basis.columns)
	for i := range y {
		y[i] = rng.Normal()
		vec.AddScaled(x, x, y[i], f.basis.row(i))
	}
	size := vec.Norm2(y)
	for i := range y {
		y[i] -= vec.Dot(f.basis.row(i), x)
	}
	return vec.Norm2(y) / size
}

// reduce takes readings of a, a block to a row, to the basis V. It also returns the
// norm of their part outside the range of A.
func (f *factorisation) reduce(a, y dense, team *par.Team) (inBasis []float64, unexplained float64) {
	if len(f.gains) == 0 {
		return nil, vec.Norm2(y.data)
	}
	reduced := y.timesTransposed(f.reducer, team)
	if len(f.gains) < a.rows {
		explained := reduced.times(f.basis, team).timesTransposed(a, team)
		unexplained = math.Sqrt(vec.SquaredDistance(explained.data, y.data))
	}
	return reduced.data, unexplained
}

// dense is a row-major matrix whose products go through gemm.
type dense struct {
	rows, columns int
	data          []float64
}

func (a dense) row(i int) []float64 { return a.data[i*a.columns : (i+1)*a.columns] }

func (a dense) times(b dense, team *par.Team) dense {
	c := dense{a.rows, b.columns, make([]float64, a.rows*b.columns)}
	gemm.Pack[float64](b.data, b.rows, b.columns, team).Multiply(c.data, a.data)
	return c
}

func (a dense) timesTransposed(b dense, team *par.Team) dense {
	c := dense{a.rows, b.rows, make([]float64, a.rows*b.rows)}
	gemm.PackTransposed[float64](b.data, b.columns, b.rows, team).Multiply(c.data, a.data)
	return c
}

func (a dense) transposed() dense {
	t := dense{a.columns, a.rows, make([]float64, len(a.data))}
	for i, v := range a.data {
		t.data[i%a.columns*a.rows+i/a.columns] = v
	}
	return t
}
