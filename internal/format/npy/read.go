package npy

import (
	"fmt"
	"io"
	"math"
)

const (
	chunk        = 1 << 13 // elements converted at a time
	trustedStart = 1 << 20 // elements allocated on a header's word alone
)

// ReadFloats reads the real array that follows h, and returns it in C order
// (last index fastest). It reads no further than the array's end.
func ReadFloats(r io.Reader, h Header) ([]float64, error) {
	if h.DType.IsComplex() {
		return nil, fmt.Errorf("%w: it holds complex numbers (%s) where real ones are needed", ErrUnsupported, h.DType)
	}
	data, err := readAll(r, h.DType, h.BigEndian, h.Len(), appendFloats)
	return inCOrder(data, h), err
}

// ReadComplex is ReadFloats for a complex array.
func ReadComplex(r io.Reader, h Header) (re, im []float64, err error) {
	if !h.DType.IsComplex() {
		return nil, nil, fmt.Errorf("%w: it holds %s where complex numbers are needed", ErrUnsupported, h.DType)
	}
	part := Float64
	if h.DType == Complex64 {
		part = Float32
	}
	pairs, err := readAll(r, part, h.BigEndian, 2*h.Len(), appendFloats)
	if err != nil {
		return nil, nil, err
	}
	re, im = make([]float64, h.Len()), make([]float64, h.Len())
	for i := range re {
		re[i], im[i] = pairs[2*i], pairs[2*i+1]
	}
	return inCOrder(re, h), inCOrder(im, h), nil
}

// ReadInt32s is ReadFloats for an array of any integer type whose values fit.
func ReadInt32s(r io.Reader, h Header) ([]int32, error) {
	if !h.DType.IsInteger() {
		return nil, fmt.Errorf("%w: it holds %s where integers are needed", ErrUnsupported, h.DType)
	}
	data, err := readAll(r, h.DType, h.BigEndian, h.Len(), func(dst []int32, values []float64) ([]int32, error) {
		for _, v := range values {
			if v < math.MinInt32 || v > math.MaxInt32 {
				return nil, fmt.Errorf("%w: %.0f does not fit in 32 bits", ErrUnsupported, v)
			}
			dst = append(dst, int32(v))
		}
		return dst, nil
	})
	return inCOrder(data, h), err
}

func appendFloats(dst, values []float64) ([]float64, error) { return append(dst, values...), nil }

// readAll passes n elements through add. Room grows eightfold as it fills: a
// false header costs little, and a true one little copying.
func readAll[T number](r io.Reader, t DType, bigEndian bool, n int, add func([]T, []float64) ([]T, error)) ([]T, error) {
	size := t.Size()
	if size == 0 {
		return nil, fmt.Errorf("%w: type %q", ErrUnsupported, t)
	}
	raw := make([]byte, min(n, chunk)*size)
	values := make([]float64, min(n, chunk))
	var data []T
	for len(data) < n {
		count := min(chunk, n-len(data))
		got, err := io.ReadFull(r, raw[:count*size])
		if err != nil {
			return nil, cutShort(err, fmt.Sprintf("after %d of %d values", len(data)+got/size, n))
		}
		if len(data)+count > cap(data) {
			room := n
			for room > max(trustedStart, 8*(len(data)+count)) {
				room = (room + 7) / 8
			}
			data = append(make([]T, 0, room), data...)
		}
		Decode(values[:count], raw, t, bigEndian)
		if data, err = add(data, values[:count]); err != nil {
			return nil, err
		}
	}
	return data, nil
}

func inCOrder[T number](data []T, h Header) []T {
	if !h.Fortran {
		return data
	}
	return FromFortran(data, h.Shape)
}

// FromFortran returns in C order an array whose first index varies fastest. It
// returns data itself where the two orders agree.
func FromFortran[T number](data []T, shape []int) []T {
	var sides, strides []int
	stride := len(data)
	for _, side := range shape {
		if side > 1 {
			stride /= side
			sides, strides = append(sides, side), append(strides, stride)
		}
	}
	if len(sides) < 2 || len(data) == 0 {
		return data
	}
	out := make([]T, len(data))
	index := make([]int, len(sides))
	at := 0
	for _, v := range data {
		out[at] = v
		for d, side := range sides {
			at += strides[d]
			if index[d]++; index[d] < side {
				break
			}
			at -= side * strides[d]
			index[d] = 0
		}
	}
	return out
}
