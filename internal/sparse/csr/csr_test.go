package csr

import (
	"slices"
	"testing"
)

func TestProductsEqualThoseOfTheDenseMatrix(t *testing.T) {
	// 1 0 2 0
	// 0 0 0 0
	// 0 3 4 0
	a := Matrix{Width: 4, Starts: []int{0, 2, 2, 4}, Columns: []int32{0, 2, 1, 2}, Values: []float64{1, 2, 3, 4}}
	x, y := []float64{1, 10, 100, 1000}, []float64{-1, -1, -1}
	if a.Apply(y, x); !slices.Equal(y, []float64{201, 0, 430}) {
		t.Errorf("A x = %v", y)
	}
	if a.Adjoint(x, []float64{1, 10, 100}); !slices.Equal(x, []float64{1, 300, 402, 0}) {
		t.Errorf("Aᵀ y = %v", x)
	}
}
