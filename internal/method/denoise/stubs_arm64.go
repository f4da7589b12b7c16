//go:build !purego

package denoise

func wideSets() []*kernels { return nil }
