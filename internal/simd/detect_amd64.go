//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// AVX2 reports whether the AVX2+FMA kernels are compiled in and can run.
var AVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA
