//go:build !(amd64 || arm64) || purego

package eigen

func sweep(rows, turns []float64) { plainSweep(rows, turns) }
