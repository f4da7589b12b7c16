// Package simd says which kernels run on this machine, and lets generic code
// reach the kernel of its precision.
package simd

import "unsafe"

// Float is the element type of a kernel: float64 for exactness, float32 where
// speed and memory matter more.
type Float interface{ float32 | float64 }

// Name returns the name of the kernel set in use.
func Name() string {
	switch {
	case AVX512:
		return assemblyName + "+avx512"
	case Assembly:
		return assemblyName
	}
	return "pure-go"
}

// Is32 reports whether T is float32. It is a constant in compiled code.
func Is32[T Float]() bool {
	var zero T
	return unsafe.Sizeof(zero) == 4
}

// As returns x under the name of its concrete type. It panics if U is not T.
func As[U, T Float](x []T) []U {
	if Is32[U]() != Is32[T]() {
		panic("simd: precisions differ")
	}
	return unsafe.Slice((*U)(unsafe.Pointer(unsafe.SliceData(x))), len(x))
}
