//go:build !purego

package simd

import "golang.org/x/sys/cpu"

const assemblyName = "avx2+fma"

// Assembly reports whether the assembly kernels are compiled in and can run.
var Assembly = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// AVX2 reports whether they are the AVX2 kernels.
var AVX2 = Assembly

// AVX512 reports whether the AVX-512 kernels can run. VBMI2 rules out the first
// processors with AVX-512, which lower their clock for it.
var AVX512 = Assembly && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VBMI2
