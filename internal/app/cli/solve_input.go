package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/solver"
)

// A linearSystem is A X ≈ B, for an m×n matrix A. Its vectors are as package
// solver takes them: if it is complex, imaginary parts follow the real ones.
type linearSystem struct {
	operator solver.Operator
	m, n     int
	complex  bool
	b, start [][]float64 // by column; start may be nil
}

// readSystem reads the system, and puts the groups and the weights in f.opts.
func (a *app) readSystem(ctx context.Context, f *solveFlags, matrixPath, vectorPath string) (*linearSystem, error) {
	matrix, err := a.readOperand(ctx, matrixPath, arrayfile.Options{Matrix: true, Complex: true, Sparse: true})
	if err != nil {
		return nil, err
	}
	if len(matrix.Shape) != 2 {
		return nil, fmt.Errorf("%s: a matrix has two dimensions, but this array has %d; the order is MATRIX VECTOR",
			matrixPath, len(matrix.Shape))
	}
	rhs, err := a.readOperand(ctx, vectorPath, arrayfile.Options{Complex: true})
	if err != nil {
		return nil, err
	}
	_, imaginary := entries(matrix)
	s := &linearSystem{m: matrix.Shape[0], n: matrix.Shape[1], complex: imaginary != nil || rhs.Imag != nil}
	s.operator = matrixOperator(matrix, s.complex)
	if s.b, err = s.columns(rhs, s.m, "rows"); err != nil {
		return nil, fmt.Errorf("%s %w", vectorPath, err)
	}
	if f.start != "" {
		start, err := a.readOperand(ctx, f.start, arrayfile.Options{Complex: s.complex, Matrix: len(s.b) > 1})
		if err != nil {
			return nil, err
		}
		if s.start, err = s.columns(start, s.n, "columns"); err != nil {
			return nil, fmt.Errorf("%s %w", f.start, err)
		}
		if len(s.start) != len(s.b) {
			return nil, fmt.Errorf("%s is %s, but x is %d×%d; they must agree", f.start, start.Size(), s.n, len(s.b))
		}
	}
	return s, a.readNorm(ctx, f, s.n)
}

// columns returns those of a vector or a table, which must be as long as the
// matrix has rows or columns. Its error goes on from the file's name.
func (s *linearSystem) columns(v *arrayfile.Array, want int, unit string) ([][]float64, error) {
	length, count, has := len(v.Data), 1, fmt.Sprintf("has %d numbers", len(v.Data))
	if !v.IsVector() {
		length, has = v.Shape[0], "is "+v.Size()
		count = len(v.Data) / length
	}
	switch {
	case !v.IsVector() && len(v.Shape) > 2:
		return nil, fmt.Errorf("%s; give a vector, or a table with one vector in each column", has)
	case length == want:
	case count == want && count > 1:
		return nil, fmt.Errorf("%s but the matrix has %d %s; put one vector in each column", has, want, unit)
	case length == s.m+s.n-want:
		return nil, fmt.Errorf("%s but the matrix has %d %s; is the matrix transposed?", has, want, unit)
	default:
		return nil, fmt.Errorf("%s but the matrix has %d %s; they must agree", has, want, unit)
	}
	size := length
	if s.complex {
		size *= 2
	}
	columns := make([][]float64, count)
	for c := range columns {
		columns[c] = make([]float64, size)
		for i := range length {
			if columns[c][i] = v.Data[i*count+c]; v.Imag != nil {
				columns[c][length+i] = v.Imag[i*count+c]
			}
		}
	}
	return columns, nil
}

// readNorm reads the groups and the weights of n columns into f.opts.
func (a *app) readNorm(ctx context.Context, f *solveFlags, n int) (err error) {
	unit := "columns"
	if f.groups != "" {
		labels, err := a.readList(ctx, f.groups, n, unit)
		if err != nil {
			return err
		}
		distinct := slices.Compact(slices.Sorted(slices.Values(labels)))
		f.opts.Groups = make([]int, n)
		for j, label := range labels {
			f.opts.Groups[j], _ = slices.BinarySearch(distinct, label)
		}
		n, unit = len(distinct), "groups of columns"
	}
	if f.weights == "" {
		return nil
	}
	if f.opts.Weights, err = a.readList(ctx, f.weights, n, unit); err != nil {
		return err
	}
	if i := slices.IndexFunc(f.opts.Weights, func(w float64) bool { return w <= 0 }); i >= 0 {
		return fmt.Errorf("%s: weight %d is %v; weights must be positive, "+
			"so give a small one to a column that should be nearly free", f.weights, i+1, f.opts.Weights[i])
	}
	return nil
}

// readList reads a real vector with a number for each of the matrix's want units.
func (a *app) readList(ctx context.Context, path string, want int, unit string) ([]float64, error) {
	v, err := a.readOperand(ctx, path, arrayfile.Options{})
	switch {
	case err != nil:
		return nil, err
	case !v.IsVector():
		return nil, fmt.Errorf("%s is %s, not a vector; pick one column with FILE:NUMBER", path, v.Size())
	case len(v.Data) != want:
		return nil, fmt.Errorf("%s has %d numbers but the matrix has %d %s; they must agree", path, len(v.Data), want, unit)
	}
	return v.Data, nil
}

// readOperand reads an array whose products with the others cannot overflow or vanish.
func (a *app) readOperand(ctx context.Context, path string, opts arrayfile.Options) (*arrayfile.Array, error) {
	const scale = 1e50
	opts.Warn = func(text string) { a.warnf("%s", text) }
	array, err := arrayfile.ReadContext(ctx, path, opts)
	if err != nil {
		return nil, err
	}
	re, im := entries(array)
	if top := max(vec.NormInf(re), vec.NormInf(im)); top > scale || top != 0 && top < 1/scale {
		return nil, fmt.Errorf("%s: its largest number is %g; rescale it to between %g and %g", path, top, 1/scale, scale)
	}
	return array, nil
}
