package sensing

import (
	"github.com/parnes-cs/parnes/internal/kernel/gemm"
	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// A region is a rectangle of blocks of one size. Blocks at the right and bottom
// edges of an image are cut short, so there are up to four regions.
type region struct {
	left, top     int // in pixels
	width, height int // of a block
	across, down  int // blocks
}

func (r region) blocks() int { return r.across * r.down }

func (r region) blockPixels() int { return r.width * r.height }

// blockSize returns the size of a whole block, which is the image's if it has no blocks.
func (s Setup) blockSize() (width, height int) {
	if s.Block == 0 {
		return s.Width, s.Height
	}
	return s.Block, s.Block
}

// Blocks returns the number of blocks across and down that cover the image.
func (s Setup) Blocks() (across, down int) {
	width, height := s.blockSize()
	return (s.Width + width - 1) / width, (s.Height + height - 1) / height
}

func (s Setup) regions() []region {
	type stretch struct{ start, size, count int }
	cut := func(side, size int) []stretch {
		return []stretch{{0, size, side / size}, {side - side%size, side % size, min(side%size, 1)}}
	}
	width, height := s.blockSize()
	var regions []region
	for _, y := range cut(s.Height, height) {
		for _, x := range cut(s.Width, width) {
			if x.count > 0 && y.count > 0 {
				regions = append(regions, region{x.start, y.start, x.size, y.size, x.count, y.count})
			}
		}
	}
	return regions
}

// blockNumber returns the place of a region's i-th block among all blocks, in row order.
func (s Setup) blockNumber(r region, i int) int {
	width, height := s.blockSize()
	across, _ := s.Blocks()
	return (r.top/height+i/r.across)*across + r.left/width + i%r.across
}

// regionMatrix returns s.Matrix less the columns that would meet only padding.
func (s Setup) regionMatrix(r region) []float64 {
	rows, columns := s.Matrix.Dims()
	if columns == r.blockPixels() {
		return s.Matrix.Floats()
	}
	width, _ := s.blockSize()
	a, row := make([]float64, 0, rows*r.blockPixels()), make([]float64, columns)
	for i := range rows {
		s.Matrix.Row(row, i)
		for y := range r.height {
			a = append(a, row[y*width:][:r.width]...)
		}
	}
	return a
}

// blockwise applies a matrix to every block of each region. The results come
// region after region, and block after block.
type blockwise[T simd.Float] struct {
	stride      int // the image's width
	m, n        int
	parts       []blockPart[T]
	gathered    []T // a region's blocks, one after another
	orthonormal bool
}

type blockPart[T simd.Float] struct {
	region
	first, end       int // of its results
	forward, adjoint multiplier[T]
}

// A multiplier sets each row of c to that row of a times a fixed matrix.
type multiplier[T simd.Float] interface{ Multiply(c, a []T) }

// newBlockwise takes a row-major matrix for each of s.regions(). One may be empty.
func newBlockwise[T simd.Float](s Setup, matrices [][]float64, team *par.Team) *blockwise[T] {
	b := &blockwise[T]{stride: s.Width, n: s.Pixels(), gathered: huge.Make[T](s.Pixels())}
	for i, r := range s.regions() {
		a, pixels := matrices[i], r.blockPixels()
		rows := len(a) / pixels
		p := blockPart[T]{region: r, first: b.m, end: b.m + rows*r.blocks()}
		switch {
		case rows == 0:
		case r.blocks() == 1:
			p.forward, p.adjoint = newVectorProducts[T](a, team)
		default:
			p.forward, p.adjoint = gemm.PackTransposed[T](a, pixels, rows, team), gemm.Pack[T](a, rows, pixels, team)
		}
		b.parts, b.m = append(b.parts, p), p.end
	}
	return b
}

func (b *blockwise[T]) Dims() (m, n int) { return b.m, b.n }

func (b *blockwise[T]) OrthonormalRows() bool { return b.orthonormal }

func (b *blockwise[T]) Apply(dst, x []T) {
	for _, p := range b.parts {
		if p.end > p.first {
			gathered := b.gathered[:p.blocks()*p.blockPixels()]
			b.eachLine(p.region, func(inBlocks, inImage int) { copy(gathered[inBlocks:][:p.width], x[inImage:]) })
			p.forward.Multiply(dst[p.first:p.end], gathered)
		}
	}
}

func (b *blockwise[T]) Adjoint(dst, y []T) {
	for _, p := range b.parts {
		gathered := b.gathered[:p.blocks()*p.blockPixels()]
		if p.end > p.first {
			p.adjoint.Multiply(gathered, y[p.first:p.end])
		} else {
			clear(gathered)
		}
		b.eachLine(p.region, func(inBlocks, inImage int) { copy(dst[inImage:][:p.width], gathered[inBlocks:]) })
	}
}

// eachLine visits the start of every row of every block of a region.
func (b *blockwise[T]) eachLine(r region, visit func(inBlocks, inImage int)) {
	for i := range r.blocks() {
		corner := (r.top+i/r.across*r.height)*b.stride + r.left + i%r.across*r.width
		for y := range r.height {
			visit((i*r.height+y)*r.width, corner+y*b.stride)
		}
	}
}

// Pieces of a product with a single vector.
const (
	rowPiece    = 32
	columnPiece = 2048
)

// A vectorProduct multiplies one vector. That is bound by memory, so unlike
// gemm it keeps a single copy of the matrix for both directions.
type vectorProduct[T simd.Float] struct {
	team  *par.Team
	piece int
	c, a  []T
	task  func(worker, i int)
}

func newVectorProducts[T simd.Float](matrix []float64, team *par.Team) (forward, adjoint *vectorProduct[T]) {
	var entries []T
	if simd.Is32[T]() {
		entries = make([]T, len(matrix))
		vec.Convert(entries, matrix)
	} else {
		entries = simd.As[T](matrix)
	}
	forward, adjoint = &vectorProduct[T]{team: team, piece: rowPiece}, &vectorProduct[T]{team: team, piece: columnPiece}
	forward.task = func(_, i int) {
		c, x := forward.c, forward.a
		for row := i * rowPiece; row < min((i+1)*rowPiece, len(c)); row++ {
			c[row] = T(vec.Dot(x, entries[row*len(x):]))
		}
	}
	adjoint.task = func(_, i int) {
		n := len(adjoint.c)
		c := adjoint.c[i*columnPiece : min((i+1)*columnPiece, n)]
		clear(c)
		for row, y := range adjoint.a {
			vec.AddScaled(c, c, y, entries[row*n+i*columnPiece:][:len(c)])
		}
	}
	return forward, adjoint
}

func (p *vectorProduct[T]) Multiply(c, a []T) {
	p.c, p.a = c, a
	p.team.Do((len(c)+p.piece-1)/p.piece, p.task)
	p.c, p.a = nil, nil
}
