//go:build !amd64 || purego

package simd

// AVX2 reports whether the AVX2+FMA kernels are compiled in and can run.
const AVX2 = false

// AVX512 reports whether the AVX-512 kernels can run.
const AVX512 = false
