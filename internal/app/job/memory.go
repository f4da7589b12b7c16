package job

import (
	"cmp"
	"context"
	"os"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/internal/format/npy"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/kspace"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/recover"
)

// Peak bytes for each sample (a pixel of one channel), by stage. The solve's own
// come from recover.Memory.
const (
	measuringBytes  = 32
	holdingBytes    = 4         // the stashed reference, during the solve
	scoringBytes    = 44        // reference, recovery, inversion and their scratch
	sideBySideBytes = 128 << 20 // in all: its panels are of bounded size
	// planBytes, for each pixel, covers the sensing with the largest tables, where
	// the job does not name its kind.
	planBytes = 32
	// sideFileFactor is how far a further input, such as a matrix, may grow when
	// it is unpacked and factorised.
	sideFileFactor = 4
	baseBytes      = 4 << 20
)

// Memory estimates a job's peak from the header of its input.
func (j Job) Memory() (bytes int64, samples int) {
	shape := Shape(j.Spec, j.Inputs[Input])
	if shape.Width == 0 || shape.Height > cmp.Or(j.MaxPixels, imgio.DefaultMaxPixels)/shape.Width {
		return baseBytes, 0 // it will be refused unread
	}
	pixels := int64(shape.Width * shape.Height)
	bytes = pixels * int64(shape.Channels) * 16 // decoding
	if j.Grey && !shape.Planes.IsStack() {
		shape.Channels = 1
	}
	n := pixels * int64(shape.Channels)
	plans := pixels * planBytes
	if kind := sensing.Lookup(j.Sensing.Sensing); kind != nil {
		plans = pixels * int64(kind.PlanBytes)
	}
	if j.Kind != Recover {
		bytes = max(bytes, n*measuringBytes+plans)
	}
	if j.Kind != Measure || j.TargetPSNR != 0 {
		solve := recover.Memory(shape.Width, shape.Height, shape.Channels, j.Recovery)
		end := n * scoringBytes
		if _, ok := j.Outputs[SideBySide]; ok {
			end += sideBySideBytes
		}
		bytes = max(bytes, solve+n*holdingBytes+plans, end+plans)
	}
	if j.Kind == Recover {
		h, _ := measure.ReadHeader(j.Inputs[Input]) // an error is the job's to report
		readings := coilReadings(h, j.Inputs[Input])
		bytes += matrixBytes(h, j.Inputs[Input]) + scanBytes(pixels, readings)
		n = max(n, readings)
	}
	for role, path := range j.Inputs {
		if info, err := os.Stat(path); err == nil && role != Input && role != Reference {
			bytes += sideFileFactor * info.Size()
		}
	}
	return baseBytes + bytes, int(n)
}

// matrixBytes returns the memory that the matrix of a measurement file takes, if it has one.
func matrixBytes(h measure.Header, path string) int64 {
	if h.Sensing != measure.Matrix {
		return 0
	}
	a, err := arrayfile.Open(context.Background(), path, arrayfile.Options{Variable: "matrix"})
	if err != nil {
		return 0
	}
	defer a.Close()
	if len(a.Shape) != 2 {
		return 0
	}
	entries := int64(a.Shape[0]) * int64(a.Shape[1])
	if sensing.Factorises(a.Shape[0], a.Shape[1], h.Block) {
		return entries * sensing.FactorBytes
	}
	return 3 * entries * int64(a.DType.Size()) // as read, as kept and as multiplied
}

// coilReadings returns the number of readings in the file of an MRI scan, or 0 for any other.
func coilReadings(h measure.Header, path string) int64 {
	if h.Sensing != measure.KSpace {
		return 0
	}
	a, err := arrayfile.Open(context.Background(), path, arrayfile.Options{Variable: "y"})
	if err != nil {
		return 0
	}
	defer a.Close()
	return int64(npy.Header{Shape: a.Shape}.Len())
}

// scanBytes returns the memory that an MRI scan takes beside its image.
func scanBytes(pixels, readings int64) int64 {
	if readings == 0 {
		return 0
	}
	return kspace.PixelBytes*pixels + kspace.ReadingBytes*readings
}
