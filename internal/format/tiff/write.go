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

// Write writes an uncompressed grey or RGB page, which every reader of its
// depth can open. Row returns the interleaved samples of a row, each a value of
// type t: a float or an integer of up to 32 bits.
func Write(w io.Writer, width, height, channels int, t npy.DType, row func(y int) []float64) error {
	const headerSize = 256 // room for the directory
	size := width * height * channels * t.Size()
	if int64(size) > math.MaxUint32-headerSize {
		return errors.New("the image is over TIFF's 4 GiB; use .npy")
	}
	format, photometric := unsignedFormat, blackIsZero
	if !t.IsInteger() {
		format = floatFormat
	} else if strings.HasPrefix(string(t), "int") {
		format = signedFormat
	}
	if channels == 3 {
		photometric = rgb
	}
	buf := make([]byte, headerSize)
	copy(buf, encodeHeader([]field{
		{tagWidth, true, []int{width}},
		{tagHeight, true, []int{height}},
		{tagBitsPerSample, false, slices.Repeat([]int{8 * t.Size()}, channels)},
		{tagCompression, false, []int{uncompressed}},
		{tagPhotometric, false, []int{photometric}},
		{tagStripOffsets, true, []int{headerSize}},
		{tagSamplesPerPixel, false, []int{channels}},
		{tagRowsPerStrip, true, []int{height}},
		{tagStripByteCounts, true, []int{size}},
		{tagPlanar, false, []int{1}},
		{tagSampleFormat, false, slices.Repeat([]int{format}, channels)},
	}))
	_, err := w.Write(buf)
	for y := 0; y < height && err == nil; y++ {
		buf = appendSamples(buf[:0], row(y), t)
		_, err = w.Write(buf)
	}
	return err
}

// encodeHeader returns the start of a little-endian file: its only directory,
// then the values that do not fit in their entries.
func encodeHeader(fields []field) []byte {
	const shortField, longField = 3, 4
	head := le.AppendUint16([]byte("II*\x00\x08\x00\x00\x00"), uint16(len(fields)))
	end := len(head) + 12*len(fields) + 4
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
	return append(le.AppendUint32(head, 0), outside...)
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
