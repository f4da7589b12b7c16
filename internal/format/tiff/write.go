package tiff

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/parnes-cs/parnes/internal/format/npy"
)

var le = binary.LittleEndian

// A field is a tag to be written, with 16-bit values unless long.
type field struct {
	tag    tag
	long   bool
	values []int
}

// A Shape describes pages that are alike. Each has one channel or three.
type Shape struct{ Width, Height, Channels, Pages int }

// Write writes uncompressed grey or RGB pages, which every reader of their
// depth can open. Row returns the interleaved samples of a row, each a value of
// type t: a float or an integer of up to 32 bits.
func Write(w io.Writer, shape Shape, t npy.DType, row func(page, y int) []float64) error {
	// A page's samples follow its directory, which must start on an even byte.
	const directorySize = 248
	size := shape.Width * shape.Height * shape.Channels * t.Size()
	step := directorySize + size + size%2
	if int64(step)*int64(shape.Pages) > math.MaxUint32-int64(len(fileHeader)) {
		return errors.New("the image is over TIFF's 4 GiB; use .npy")
	}
	buf := []byte(fileHeader)
	for page := range shape.Pages {
		at := len(fileHeader) + page*step
		next := at + step
		if page == shape.Pages-1 {
			next = 0
		}
		directory := make([]byte, directorySize)
		copy(directory, encodeDirectory(shape.fields(t, at+directorySize, size), at, next))
		buf = append(buf, directory...)
		for y := range shape.Height {
			if _, err := w.Write(appendSamples(buf, row(page, y), t)); err != nil {
				return err
			}
			buf = slices.Grow(buf[:0], size/shape.Height+8)
		}
		buf = append(buf, make([]byte, size%2)...)
	}
	return nil
}

// fields describes a page whose samples are size bytes at an offset.
func (s Shape) fields(t npy.DType, offset, size int) []field {
	format, photometric := unsignedFormat, blackIsZero
	if !t.IsInteger() {
		format = floatFormat
	} else if strings.HasPrefix(string(t), "int") {
		format = signedFormat
	}
	if s.Channels == 3 {
		photometric = rgb
	}
	return []field{
		{tagWidth, true, []int{s.Width}},
		{tagHeight, true, []int{s.Height}},
		{tagBitsPerSample, false, slices.Repeat([]int{8 * t.Size()}, s.Channels)},
		{tagCompression, false, []int{uncompressed}},
		{tagPhotometric, false, []int{photometric}},
		{tagStripOffsets, true, []int{offset}},
		{tagSamplesPerPixel, false, []int{s.Channels}},
		{tagRowsPerStrip, true, []int{s.Height}},
		{tagStripByteCounts, true, []int{size}},
		{tagPlanar, false, []int{1}},
		{tagSampleFormat, false, slices.Repeat([]int{format}, s.Channels)},
	}
}

// fileHeader starts a little-endian file whose first directory follows at once.
const fileHeader = "II*\x00\x08\x00\x00\x00"

// encodeDirectory returns the directory that stands at an offset, then the values
// that do not fit in their entries. Next is the offset of the next one, or 0.
func encodeDirectory(fields []field, at, next int) []byte {
	const shortField, longField = 3, 4
	head := le.AppendUint16(nil, uint16(len(fields)))
	end := at + len(head) + 12*len(fields) + 4
	var outside []byte
	for _, f := range fields {
		var value []byte
		kind := uint16(shortField)
		for _, v := range f.values {
			if f.long {
				kind, value = longField, le.AppendUint32(value, uint32(v))
			} else {
				value = le.AppendUint16(value, uint16(v))
			}
		}
		if len(value) > 4 {
			outside, value = append(outside, value...), le.AppendUint32(nil, uint32(end+len(outside)))
		}
		head = le.AppendUint32(le.AppendUint16(le.AppendUint16(head, uint16(f.tag)), kind), uint32(len(f.values)))
		head = append(head, append(value, 0, 0, 0, 0)[:4]...)
	}
	return append(le.AppendUint32(head, uint32(next)), outside...)
}

func appendSamples(dst []byte, samples []float64, t npy.DType) []byte {
	size, single, double := t.Size(), t == npy.Float32, t == npy.Float64
	for _, v := range samples {
		bits := uint64(int64(v))
		if single {
			bits = uint64(math.Float32bits(float32(v)))
		} else if double {
			bits = math.Float64bits(v)
		}
		dst = le.AppendUint64(dst, bits)[:len(dst)+size]
	}
	return dst
}
