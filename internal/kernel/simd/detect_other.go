//go:build !(amd64 || arm64) || purego

package simd

const assemblyName = ""

// Only the pure-Go kernels are compiled in.
const (
	Assembly = false
	AVX2     = false
	AVX512   = false
)
