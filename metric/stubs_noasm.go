//go:build !(amd64 || arm64) || purego

package metric

func blurAsm(dst, src, weights []float64, stride int) { blurGo(dst, src, weights, stride) }
