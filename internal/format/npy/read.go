package npy

import (
	"fmt"
	"io"
	"math"
)

const (
	chunk        = 1 << 13 // elements converted at a time
	trustedStart = 1 << 23 // bytes allocated on a header's word alone
)

// ReadFloats reads the real array that follows h, and returns it in C order
// (last index fastest). It reads no further than the array's end.
func ReadFloats(r io.Reader, h Header) ([]float64, error) {
	if h.DType.IsComplex() {
		return nil, fmt.Errorf("%w: it holds complex numbers (%s) where real ones are needed", ErrUnsupported, h.DType)
	}
	a, err := ReadArray(r, h)
	if err != nil {
		return nil, err
	}
	return Reals[float64](a), nil
}

// ReadComplex is ReadFloats for a complex array.
func ReadComplex(r io.Reader, h Header) (re, im []float64, err error) {
	if !h.DType.IsComplex() {
		return nil, nil, fmt.Errorf("%w: it holds %s where complex numbers are needed", ErrUnsupported, h.DType)
	}
	a, err := ReadArray(r, h)
	if err != nil {
		return nil, nil, err
	}
	re, im = a.Parts()
	return re, im, nil
}

// ReadInt32s is ReadFloats for an array of any integer type whose values fit.
func ReadInt32s(r io.Reader, h Header) ([]int32, error) {
	if !h.DType.IsInteger() {
		return nil, fmt.Errorf("%w: it holds %s where integers are needed", ErrUnsupported, h.DType)
	}
	a, err := ReadArray(r, h)
	if err != nil {
		return nil, err
	}
	if h.DType != Int32 {
		for _, run := range a.Runs {
			for _, v := range run {
				if v < math.MinInt32 || v > math.MaxInt32 {
					return nil, fmt.Errorf("%w: %.0f does not fit in 32 bits", ErrUnsupported, v)
				}
			}
		}
	}
	return Reals[int32](a), nil
}
