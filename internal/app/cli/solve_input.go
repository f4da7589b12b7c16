package cli

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/solver"
)

// readSystem reads A and b, and puts the weights and the start in f.opts.
func (a *app) readSystem(f *solveFlags, matrixPath, vectorPath string) (solver.Operator, []float64, error) {
	matrix, err := a.readOperand(matrixPath, true)
	if err != nil {
		return nil, nil, err
	}
	if len(matrix.Shape) != 2 {
		return nil, nil, fmt.Errorf("%s: a matrix has two dimensions, but this array has %d; the order is MATRIX VECTOR", matrixPath, len(matrix.Shape))
	}
	m, n := matrix.Shape[0], matrix.Shape[1]
	// read accepts a vector with an entry for each row or column.
	read := func(path string, want int, unit string) ([]float64, error) {
		if path == "" && unit == "columns" {
			return nil, nil
		}
		v, err := a.readOperand(path, false)
		switch {
		case err != nil:
			return nil, err
		case !v.IsVector():
			return nil, fmt.Errorf("%s is %s, not a vector; pick one column with FILE:NUMBER", path, v.Size())
		case len(v.Data) == want:
			return v.Data, nil
		case len(v.Data) == m+n-want:
			return nil, fmt.Errorf("%s has %d numbers but %s has %d %s; is the matrix transposed?", path, len(v.Data), matrixPath, want, unit)
		}
		return nil, fmt.Errorf("%s has %d numbers but %s has %d %s; they must agree", path, len(v.Data), matrixPath, want, unit)
	}
	b, err := read(vectorPath, m, "rows")
	if err != nil {
		return nil, nil, err
	}
	if f.opts.Start, err = read(f.start, n, "columns"); err != nil {
		return nil, nil, err
	}
	if f.opts.Weights, err = read(f.weights, n, "columns"); err != nil {
		return nil, nil, err
	}
	if i := slices.IndexFunc(f.opts.Weights, func(w float64) bool { return w <= 0 }); i >= 0 {
		return nil, nil, fmt.Errorf("%s: weight %d is %v; weights must be positive, so give a small one to a column that should be nearly free", f.weights, i+1, f.opts.Weights[i])
	}
	return solver.FromMatrix(mat.NewDense(m, n, matrix.Data)), b, nil
}

// readOperand reads an array whose products with the others cannot overflow or vanish.
func (a *app) readOperand(path string, matrix bool) (*arrayfile.Array, error) {
	const scale = 1e50
	array, err := arrayfile.Read(path, arrayfile.Options{Matrix: matrix, Warn: func(text string) { a.warnf("%s", text) }})
	if err != nil {
		return nil, err
	}
	if top := vec.NormInf(array.Data); top > scale || top != 0 && top < 1/scale {
		return nil, fmt.Errorf("%s: its largest number is %g; rescale it to between %g and %g", path, top, 1/scale, scale)
	}
	return array, nil
}
