//go:build !purego

package strip

// widen does nothing, for NEON has one width.
func widen() {}
