//go:build !purego

package simd

const assemblyName = "neon"

// Every arm64 processor has NEON.
const (
	Assembly = true
	AVX2     = false
	AVX512   = false
)
