//go:build !purego

package haar

func widen() {}
