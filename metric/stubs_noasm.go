//go:build !(amd64 || arm64) || purego

package metric

func blurAsm(dst, src, weights []float64, stride int) { blurGo(dst, src, weights, stride) }

// Without assembly, the plain loops do all the work, and these are never called.

func expand64(_, _, _, _, _, _ []float64, _, _ float64) {}

func similarity64(_, _, _, _ []float64, _, _, _ float64) float64 { return 0 }
