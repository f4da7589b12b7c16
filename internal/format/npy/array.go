package npy

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"unsafe"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
)

// An Array holds numbers in their own type, so that a stack of masks takes a
// byte a pixel.
type Array struct {
	Shape []int
	DType DType
	Data  []byte // little-endian, in C order: the last index varies fastest
}

// An Element is a Go type that the values of an Array convert to.
type Element interface {
	uint8 | int8 | int16 | uint16 | int32 | float32 | float64 | complex64 | complex128
}

var littleEndian = binary.NativeEndian.Uint16([]byte{1, 0}) == 1

func dtypeOf[T Element]() DType { return DType(fmt.Sprintf("%T", *new(T))) }

// FromValues returns the array of values given in C order. It may share them.
func FromValues[T Element](shape []int, values []T) *Array {
	a := &Array{Shape: shape, DType: dtypeOf[T]()}
	a.Data = unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*a.DType.Size())
	if !littleEndian {
		a.Data = slices.Clone(a.Data)
		a.SwapBytes()
	}
	return a
}

// view returns the values of an array of T's size, shared where the machine allows.
func view[T Element](a *Array) []T {
	start := unsafe.Pointer(unsafe.SliceData(a.Data))
	if littleEndian && uintptr(start)%unsafe.Alignof(*new(T)) == 0 {
		return unsafe.Slice((*T)(start), a.Len())
	}
	values := make([]T, a.Len())
	_, _ = binary.Decode(a.Data, binary.LittleEndian, values) // the sizes agree
	return values
}

// Len returns the number of elements.
func (a *Array) Len() int { return len(a.Data) / a.DType.Size() }

// SwapBytes turns big-endian data into little-endian, in place.
func (a *Array) SwapBytes() { swapBytes(a.Data, a.DType.part().Size()) }

// Reals returns the values of a real array, converted as Go converts numbers.
// They are shared with the array if it is of that type already.
func Reals[T uint8 | int8 | int16 | uint16 | int32 | float32 | float64](a *Array) []T {
	if t := dtypeOf[T](); t == a.DType {
		return view[T](a)
	}
	values := huge.Make[T](a.Len())
	for at, run := range a.Runs {
		for i, v := range run {
			values[at+i] = T(v)
		}
	}
	return values
}

// Parts returns the real and imaginary parts; im is nil for a real array.
func (a *Array) Parts() (re, im []float64) {
	if !a.DType.IsComplex() {
		return Reals[float64](a), nil
	}
	re, im = huge.Make[float64](a.Len()), huge.Make[float64](a.Len())
	for at, run := range a.Runs {
		for i := range len(run) / 2 {
			re[at/2+i], im[at/2+i] = run[2*i], run[2*i+1]
		}
	}
	return re, im
}

// Runs yields all values, a few thousand at a time in one reused slice, each
// run with the index of its first. A complex number counts as two values.
func (a *Array) Runs(yield func(at int, run []float64) bool) {
	part := a.DType.part()
	size := part.Size()
	n := len(a.Data) / size
	run := make([]float64, min(n, chunk))
	for at := 0; at < n; at += chunk {
		run = run[:min(chunk, n-at)]
		Decode(run, a.Data[at*size:], part, false)
		if !yield(at, run) {
			return
		}
	}
}

// Join returns the complex array with the given parts, of equal length. It is
// Complex64 unless that would round them.
func Join(re, im *Array) *Array {
	fits := func(t DType) bool { return t.Size() <= 2 || t == Float32 }
	if fits(re.DType) && fits(im.DType) {
		return join[float32](re, im, Complex64)
	}
	return join[float64](re, im, Complex128)
}

func join[T float32 | float64](re, im *Array, t DType) *Array {
	pairs := make([]T, 2*re.Len())
	for k, part := range []*Array{re, im} {
		for at, run := range part.Runs {
			for i, v := range run {
				pairs[2*(at+i)+k] = T(v)
			}
		}
	}
	a := FromValues(re.Shape, pairs)
	a.DType = t
	return a
}

// ReadArray reads the array that follows h, and no further than its end.
func ReadArray(r io.Reader, h Header) (*Array, error) {
	size := h.DType.Size()
	if size == 0 {
		return nil, fmt.Errorf("%w: type %q", ErrUnsupported, h.DType)
	}
	data, err := ReadBytes(r, h.Len()*size)
	if err != nil {
		return nil, cutShort(err, fmt.Sprintf("after %d of %d values", len(data)/size, h.Len()))
	}
	a := &Array{Shape: h.Shape, DType: h.DType, Data: data}
	if h.BigEndian {
		a.SwapBytes()
	}
	if h.Fortran {
		return a.FromFortran(), nil
	}
	return a, nil
}

// ReadBytes reads n bytes, and on an error returns those it got. Room grows
// eightfold as it fills: a false n costs little, and a true one little copying.
func ReadBytes(r io.Reader, n int) ([]byte, error) {
	var data []byte
	for len(data) < n {
		room := n
		for room > max(trustedStart, 8*len(data)) {
			room = (room + 7) / 8
		}
		data = append(huge.Make[byte](room)[:0], data...)
		got, err := io.ReadFull(r, data[len(data):room])
		if data = data[:len(data)+got]; err != nil {
			return data, err
		}
	}
	return data, nil
}

// Write writes the array as an .npy file.
func (a *Array) Write(w io.Writer) error {
	if a.DType.Size() == 0 || len(a.Data) != (Header{Shape: a.Shape}).Len()*a.DType.Size() {
		return fmt.Errorf("npy: %d bytes of type %q do not fill shape %v", len(a.Data), a.DType, a.Shape)
	}
	if _, err := w.Write(encodeHeader(a.Shape, a.DType)); err != nil {
		return err
	}
	_, err := w.Write(a.Data)
	return err
}
