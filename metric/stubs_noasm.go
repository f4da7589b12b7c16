//go:build !amd64 || purego

package metric

func blurAVX2(dst, src, weights []float64, stride int) { blurGo(dst, src, weights, stride) }
