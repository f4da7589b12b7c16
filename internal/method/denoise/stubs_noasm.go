//go:build !(amd64 || arm64) || purego

package denoise

func assemblySets() []*kernels { return nil }

func settleHead(_, _, _ []float32) (done int) { return 0 }
