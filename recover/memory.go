package recover

// Memory estimates the most bytes that Image holds at once for an image of that
// size, with its measurements at a ratio of up to one half and its result.
// Matrix sensing needs more: the matrix's factors, of which the process also
// caches up to 128 MiB.
func Memory(width, height, channels int, opts Options) int64 {
	const plans = 8 << 20
	perSample := int64(64)
	switch {
	case opts.Method == Linear:
		perSample = 48
	case opts.needsDouble():
		perSample = 112
	}
	return plans + perSample*int64(width)*int64(height)*int64(channels)
}
