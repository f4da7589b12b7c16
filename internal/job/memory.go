package job

import (
	"cmp"
	"os"
	"runtime/debug"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/recover"
)

// Peak bytes for each sample (a pixel of one channel), by stage. The solve's own
// come from recover.Memory.
const (
	measuringBytes  = 48
	holdingBytes    = 4  // the stashed reference, during the solve
	scoringBytes    = 44 // reference, recovery, inversion and their scratch
	sideBySideBytes = 48 // for each panel pixel: RGB floats, canvas and encoder
	// sideFileFactor is how far a further input, such as a matrix, may grow when
	// it is unpacked and factorised.
	sideFileFactor = 4
	baseBytes      = 4 << 20
)

// memory estimates a job's peak from the header of its input.
func (j Job) memory() (bytes int64, samples int) {
	shape := Shape(j.Kind, j.Inputs[Input])
	if shape.Width == 0 || shape.Height > cmp.Or(j.MaxPixels, imgio.DefaultMaxPixels)/shape.Width {
		return baseBytes, 0 // it will be refused unread
	}
	pixels := int64(shape.Width * shape.Height)
	bytes = pixels * int64(shape.Channels) * 16 // decoding
	if j.Grey {
		shape.Channels = 1
	}
	n := pixels * int64(shape.Channels)
	if j.Kind != Recover {
		bytes = max(bytes, n*measuringBytes)
	}
	if j.Kind != Measure {
		solve := recover.Memory(shape.Width, shape.Height, shape.Channels, j.Recovery.Options())
		end := n * scoringBytes
		if _, ok := j.Outputs[SideBySide]; ok {
			end += 4 * pixels * sideBySideBytes
		}
		bytes = max(bytes, solve+n*holdingBytes, end)
	}
	for role, path := range j.Inputs {
		if info, err := os.Stat(path); err == nil && role != Input && role != Reference {
			bytes += sideFileFactor * info.Size()
		}
	}
	return baseBytes + bytes, int(n)
}

// largeImage is the number of samples from which memory matters more than the
// milliseconds that it takes to save some.
const largeImage = 2 << 20

// release hands the garbage of a large image's last stage back to the system.
// Left to itself the collector would let the next stage pile on top of it.
func release(samples int) {
	if samples > largeImage {
		debug.FreeOSMemory()
	}
}
