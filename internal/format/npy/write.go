package npy

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// Write writes data, given in C order, as a little-endian array of type t: an
// integer type, Float32 or Float64. A value that an integer type cannot hold
// exactly is an error.
func Write(w io.Writer, shape []int, t DType, data []float64) error {
	return WritePlanes(w, shape, t, [][]float64{data})
}

// WritePlanes writes the concatenation of planes, without making it in memory.
func WritePlanes[T number](w io.Writer, shape []int, t DType, planes [][]T) error {
	if !t.IsInteger() && t != Float32 && t != Float64 {
		return fmt.Errorf("npy: cannot write type %q", t)
	}
	total := 0
	for _, plane := range planes {
		total += len(plane)
	}
	if total != (Header{Shape: shape}).Len() {
		return fmt.Errorf("npy: %d values do not fill shape %v", total, shape)
	}
	buf := encodeHeader(shape, t)
	if _, err := w.Write(buf); err != nil {
		return err
	}
	for _, plane := range planes {
		for len(plane) > 0 {
			count := min(chunk, len(plane))
			var err error
			if buf, err = encode(buf[:0], t, plane[:count]); err != nil {
				return err
			}
			if _, err := w.Write(buf); err != nil {
				return err
			}
			plane = plane[count:]
		}
	}
	return nil
}

// encodeHeader pads to a multiple of 64 bytes, as NumPy does.
func encodeHeader(shape []int, t DType) []byte {
	sides := make([]string, len(shape))
	for i, side := range shape {
		sides[i] = strconv.Itoa(side)
	}
	tuple := strings.Join(sides, ", ")
	if len(shape) == 1 {
		tuple += ","
	}
	order := "<"
	if t.Size() == 1 {
		order = "|"
	}
	text := fmt.Sprintf("{'descr': '%s%s', 'fortran_order': False, 'shape': (%s), }", order, codes[t], tuple)
	text += strings.Repeat(" ", 63-(10+len(text))%64) + "\n"
	header := binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(text)))
	return append(header, text...)
}

func encode[T number](dst []byte, t DType, values []T) ([]byte, error) {
	le := binary.LittleEndian
	switch t {
	case Float64:
		for _, v := range values {
			dst = le.AppendUint64(dst, math.Float64bits(float64(v)))
		}
		return dst, nil
	case Float32:
		for _, v := range values {
			dst = le.AppendUint32(dst, math.Float32bits(float32(v)))
		}
		return dst, nil
	}
	size := t.Size()
	lo, end := 0.0, math.Ldexp(1, 8*size)
	if codes[t][0] == 'i' {
		lo, end = -end/2, end/2
	}
	for _, value := range values {
		v := float64(value)
		if v < lo || v >= end || v != math.Trunc(v) {
			return nil, fmt.Errorf("npy: %v is not a value of type %s", v, t)
		}
		bits := uint64(v)
		if v < 0 {
			bits = uint64(int64(v))
		}
		dst = le.AppendUint64(dst, bits)
		dst = dst[:len(dst)-8+size]
	}
	return dst, nil
}
