package strip

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// A kernel reads cells of src at the offsets in from, a few at a time, and
// writes as many cells of dst at the offsets in to. Each group takes its
// constants from w, which starts again when it runs out. A group may write the
// cells that it read.
type kernel[T simd.Float] func(dst []T, to []int32, src []T, from []int32, w []T)

// A columnMove copies between a panel and len(slots) rows of a matrix. Vector v
// of row i belongs at panel[slots[i]+blocks[v]].
type columnMove[T simd.Float] func(panel []T, slots, blocks []int32, matrix []T, stride int)

// A rowMove copies between half of each cell and Lanes rows of a matrix. Column
// i belongs at half[slots[i]]; len(slots) is a multiple of Lanes.
type rowMove[T simd.Float] func(half []T, slots []int32, matrix []T, stride int)

// A kernelSet holds the inner loops, in Go or in assembly. The Go functions
// document both. No table passed to one may be empty.
type kernelSet[T simd.Float] struct {
	// ways is the number of vectors in each half of a cell: 2 for AVX-512, else 1.
	ways int

	// Butterflies by radix; odd serves the primes that have none. A plain one
	// equals the twiddled one with factors of 1, and is optional.
	plain, twiddled map[int]kernel[T]
	odd             func(dst []T, to []int32, src []T, from []int32, w, roots []T, radix int)

	zero, multiply, split, merge kernel[T]
	reflect                      func(strip []T, slots []int32, mirrors []T, turn, flip T)

	loadColumns, storeColumns, loadMirrored, storeMirrored columnMove[T]
	loadRows, storeRows                                    rowMove[T]
}

func goKernels[T simd.Float]() *kernelSet[T] {
	butterflies := map[int]kernel[T]{2: radix2[T], 3: radix3[T], 4: radix4[T], 5: radix5[T], 6: radix6[T], 8: radix8[T]}
	return &kernelSet[T]{
		ways: 1, twiddled: butterflies, odd: radixOdd[T],
		zero: zero[T], multiply: multiply[T], split: split[T], merge: merge[T], reflect: reflect[T],
		loadColumns: loadColumns[T], storeColumns: storeColumns[T],
		loadMirrored: loadMirrored[T], storeMirrored: storeMirrored[T],
		loadRows: loadRows[T], storeRows: storeRows[T],
	}
}

// The kernels in use. The assembly replaces them at start-up where it can run.
var (
	kernels32, widest32 = goKernels[float32](), kernels32
	kernels64, widest64 = goKernels[float64](), kernels64
)

func kernelsOf[T simd.Float]() *kernelSet[T] { return ofPrecision[T](kernels32, kernels64) }

func widestOf[T simd.Float]() *kernelSet[T] { return ofPrecision[T](widest32, widest64) }

func ofPrecision[T simd.Float](single *kernelSet[float32], double *kernelSet[float64]) *kernelSet[T] {
	if set, ok := any(single).(*kernelSet[T]); ok {
		return set
	}
	return any(double).(*kernelSet[T])
}
