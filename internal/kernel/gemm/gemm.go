// Package gemm multiplies many row vectors by one fixed matrix, in either
// precision, on several cores and without allocating.
//
// It exists for speed: the matrix is packed once for a register-tiled kernel,
// where gonum's Gemm works a row at a time. BenchmarkBlocks compares the two.
package gemm

import (
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

const (
	tileRows = 6
	// bandRows of the left factor stay in cache while the panels pass by.
	bandRows = 10 * tileRows
)

// panelWidth is the number of columns in 64 bytes.
func panelWidth[T simd.Float]() int {
	if simd.Is32[T]() {
		return 16
	}
	return 8
}

// A Matrix is a copy of a right-hand factor B, cut into panels of columns that
// are each contiguous. It serves one goroutine at a time.
type Matrix[T simd.Float] struct {
	depth, width int // B is depth×width
	panels       []T
	team         *par.Team

	c, a []T // the product in progress
	task func(worker, i int)
}

// Pack prepares the row-major depth×width matrix b. Both sizes are positive.
func Pack[T simd.Float](b []float64, depth, width int, team *par.Team) *Matrix[T] {
	return pack[T](b, depth, width, width, 1, team)
}

// PackTransposed prepares the transpose of the row-major width×depth matrix b.
func PackTransposed[T simd.Float](b []float64, depth, width int, team *par.Team) *Matrix[T] {
	return pack[T](b, depth, width, 1, depth, team)
}

func pack[T simd.Float](b []float64, depth, width, down, across int, team *par.Team) *Matrix[T] {
	m := &Matrix[T]{depth: depth, width: width, team: team}
	m.task = m.multiplyPiece
	w := panelWidth[T]()
	m.panels = make([]T, m.panelCount()*depth*w)
	team.Do(m.panelCount(), func(_, p int) {
		panel := m.panels[p*depth*w:]
		for k := range depth {
			for j := range min(w, width-p*w) {
				panel[k*w+j] = T(b[k*down+(p*w+j)*across])
			}
		}
	})
	return m
}

func (m *Matrix[T]) panelCount() int { return (m.width + panelWidth[T]() - 1) / panelWidth[T]() }

// Multiply sets c = a B, for row-major a and c with the same number of rows.
func (m *Matrix[T]) Multiply(c, a []T) {
	rows := len(a) / m.depth
	if len(a) != rows*m.depth || len(c) != rows*m.width {
		panic("gemm: sizes do not match")
	}
	m.c, m.a = c, a
	m.team.Do((rows+bandRows-1)/bandRows*m.panelCount(), m.task)
	m.c, m.a = nil, nil
}

// multiplyPiece multiplies one band of rows by one panel.
func (m *Matrix[T]) multiplyPiece(_, i int) {
	w, band, p := panelWidth[T](), i/m.panelCount(), i%m.panelCount()
	panel := m.panels[p*m.depth*w : (p+1)*m.depth*w]
	end := min((band+1)*bandRows, len(m.a)/m.depth)
	for first := band * bandRows; first < end; first += tileRows {
		// A short tile computes its last row several times.
		var cRows, aRows [tileRows]int
		for r := range tileRows {
			row := min(first+r, end-1)
			cRows[r], aRows[r] = row*m.width+p*w, row*m.depth
		}
		if narrow := m.width - p*w; narrow < w {
			var whole [tileRows * 16]T
			tile(whole[:], &[tileRows]int{0, 16, 32, 48, 64, 80}, m.a, &aRows, panel)
			for r, at := range cRows {
				copy(m.c[at:at+narrow], whole[16*r:])
			}
		} else {
			tile(m.c, &cRows, m.a, &aRows, panel)
		}
	}
}

// plainTile multiplies the rows of a that start at aRows by a panel, and stores
// the results in c at cRows.
func plainTile[T simd.Float](c []T, cRows *[tileRows]int, a []T, aRows *[tileRows]int, panel []T) {
	w := panelWidth[T]()
	depth := len(panel) / w
	for r := 0; r < tileRows; r += 2 {
		upper, lower := a[aRows[r]:][:depth], a[aRows[r+1]:][:depth]
		for j := 0; j < w; j += 4 {
			var u0, u1, u2, u3, l0, l1, l2, l3 T
			for k, u := range upper {
				b, l := (*[4]T)(panel[k*w+j:]), lower[k]
				u0, u1, u2, u3 = u0+u*b[0], u1+u*b[1], u2+u*b[2], u3+u*b[3]
				l0, l1, l2, l3 = l0+l*b[0], l1+l*b[1], l2+l*b[2], l3+l*b[3]
			}
			*(*[4]T)(c[cRows[r]+j:]), *(*[4]T)(c[cRows[r+1]+j:]) = [4]T{u0, u1, u2, u3}, [4]T{l0, l1, l2, l3}
		}
	}
}
