// Package bitmat multiplies vectors by a matrix of zeros and ones that takes one bit an entry.
//
// For each few columns it tabulates the sums of all subsets of the vector's entries, so
// that one look-up stands for several additions. This is known as the method of the Four Russians.
package bitmat

import (
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

const (
	wordBits = 32
	// A task multiplies pieceRows rows of a slab of slabWords words. Slabs are summed in a
	// fixed order, so the result does not depend on the number of cores.
	pieceRows, slabWords = 4096, 16
)

// A Matrix is read-only once made.
type Matrix struct {
	rows, columns int
	// Bit k of words[w·stride + i] is the entry in row i and column 32w + k. The stride is rows
	// rounded up to whole words. One more word ends the slice, which the kernel reads into.
	words  []uint32
	stride int
}

func wordsFor(bits int) int { return (bits + wordBits - 1) / wordBits }

func zeros(rows, columns int) *Matrix {
	stride := wordsFor(rows) * wordBits
	return &Matrix{rows, columns, make([]uint32, wordsFor(columns)*stride+1), stride}
}

// Pack returns the matrix that is 1 where the row-major entries equal one, and its transpose.
func Pack[N comparable](entries []N, columns int, one N, team *par.Team) (a, transposed *Matrix) {
	rows := len(entries) / columns
	a, transposed = zeros(rows, columns), zeros(columns, rows)
	team.Do(wordsFor(rows), func(_, band int) {
		first := band * wordBits
		for i := first; i < min(first+wordBits, rows); i++ {
			row := entries[i*columns:][:columns]
			for w := range wordsFor(columns) {
				a.words[w*a.stride+i] = packWord(row[w*wordBits:min((w+1)*wordBits, columns)], one)
			}
		}
		for w := range wordsFor(columns) {
			square := (*[wordBits]uint32)(transposed.words[band*transposed.stride+w*wordBits:])
			copy(square[:], a.words[w*a.stride+first:])
			transpose(square)
		}
	})
	return a, transposed
}

func packWord[N comparable](entries []N, one N) (word uint32) {
	for k := len(entries) - 1; k >= 0; k-- {
		var bit uint32
		if entries[k] == one {
			bit = 1
		}
		word = 2*word + bit
	}
	return word
}

// transpose exchanges ever smaller blocks across the diagonal of a square of bits.
func transpose(square *[wordBits]uint32) {
	for size, mask := 16, uint32(0xffff); size > 0; size, mask = size/2, mask^mask<<(size/2) {
		for i := 0; i < wordBits; i = (i + size + 1) &^ size {
			differ := (square[i]>>size ^ square[i+size]) & mask
			square[i] ^= differ << size
			square[i+size] ^= differ
		}
	}
}

// A Product multiplies vectors by a Matrix, without allocating. It serves one goroutine at a time.
type Product[T simd.Float] struct {
	a     *Matrix
	team  *par.Team
	x     []T // filled up with zeros to whole words
	slabs []T // each slab's product
	task  func(worker, i int)
}

// NewProduct prepares products with a.
func NewProduct[T simd.Float](a *Matrix, team *par.Team) *Product[T] {
	words := wordsFor(a.columns)
	slabs := (words + slabWords - 1) / slabWords
	p := &Product[T]{a: a, team: team, x: make([]T, words*wordBits), slabs: make([]T, slabs*a.stride)}
	p.task = func(_, i int) {
		slab, first := i%slabs, i/slabs*pieceRows
		sums := p.slabs[slab*a.stride:][first:min(first+pieceRows, a.stride)]
		clear(sums)
		for w := slab * slabWords; w < min((slab+1)*slabWords, words); w++ {
			addWord(sums, a.words[w*a.stride+first:][:len(sums)], (*[wordBits]T)(p.x[w*wordBits:]))
		}
	}
	return p
}

// Multiply sets dst = A x.
func (p *Product[T]) Multiply(dst, x []T) {
	a := p.a
	if len(dst) != a.rows || len(x) != a.columns {
		panic("bitmat: sizes do not match")
	}
	copy(p.x, x)
	p.team.Do(len(p.slabs)/a.stride*((a.stride+pieceRows-1)/pieceRows), p.task)
	copy(dst, p.slabs)
	for at := a.stride; at < len(p.slabs); at += a.stride {
		vec.AddScaled(dst, dst, 1, p.slabs[at:at+a.rows])
	}
}

// plainAddWord adds to sums[i] each x[k] for which bit k of words[i] is set.
func plainAddWord[T simd.Float](sums []T, words []uint32, x *[wordBits]T) {
	var tables [4][256]T
	for b := range tables {
		table := &tables[b]
		for k, v := range x[8*b : 8*b+8] {
			with := table[1<<k : 2<<k]
			for i, sum := range table[:len(with)] {
				with[i] = sum + v
			}
		}
	}
	sums = sums[:len(words)]
	for i, w := range words {
		sums[i] += (tables[0][uint8(w)] + tables[1][uint8(w>>8)]) + (tables[2][uint8(w>>16)] + tables[3][w>>24])
	}
}
