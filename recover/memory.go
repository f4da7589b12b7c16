package recover

import (
	"github.com/parnes-cs/parnes/internal/method/methods"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

// Memory estimates the most bytes that Image holds at once for an image of that
// size, with its measurements at a ratio of up to one half and its result.
// Matrix sensing needs more: the matrix, and the factors of a small one, of which
// the process also caches up to 128 MiB.
func Memory(width, height, channels int, opts Options) int64 {
	plans := int64(8 << 20)
	perSample := int64(64)
	if m := methods.Lookup(opts.Method); m != nil {
		if perSample = int64(m.Bytes); m.Double != nil && opts.needsDouble() {
			perSample = perSample * 7 / 4
		}
	}
	if opts.Estimate { // the image twice, and the readings and their misses several times
		plans += 48 * int64(channels) * int64(width) * int64(height)
	}
	// A long stack is recovered a few planes at a time. The others hold their readings
	// and their results only.
	const idleBytes = 32
	active := int64(min(channels, inverse.MaxJoint))
	return plans + (perSample*active+idleBytes*(int64(channels)-active))*int64(width)*int64(height)
}
