// Package csr multiplies by a matrix in compressed sparse rows, at a cost that
// follows its nonzeros.
package csr

// A Matrix is a linop.Operator[float64]. Row i has the entries from Starts[i] up
// to Starts[i+1].
type Matrix struct {
	Width   int
	Starts  []int
	Columns []int32
	Values  []float64
}

// Dims returns the numbers of rows and columns.
func (a Matrix) Dims() (m, n int) { return len(a.Starts) - 1, a.Width }

// Apply sets dst = A x.
func (a Matrix) Apply(dst, x []float64) {
	for i := range dst {
		columns, values := a.row(i)
		var sum float64
		for k, j := range columns {
			sum += values[k] * x[j]
		}
		dst[i] = sum
	}
}

// Adjoint sets dst = Aᵀ y.
func (a Matrix) Adjoint(dst, y []float64) {
	clear(dst)
	for i, v := range y {
		columns, values := a.row(i)
		for k, j := range columns {
			dst[j] += values[k] * v
		}
	}
}

func (a Matrix) row(i int) (columns []int32, values []float64) {
	from, to := a.Starts[i], a.Starts[i+1]
	return a.Columns[from:to], a.Values[from:to]
}
