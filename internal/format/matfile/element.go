package matfile

import (
	"encoding/binary"
	"fmt"
	"io"

	"github.com/parnes-cs/parnes/internal/format/npy"
)

// Element types, under the names of the format's specification.
const (
	miMatrix     = 14
	miCompressed = 15
)

// storage maps the numeric element types. An array's class does not fix its
// storage: MATLAB keeps doubles in the smallest type that holds them.
var storage = map[uint32]npy.DType{
	1: npy.Int8, 2: npy.Uint8, 3: npy.Int16, 4: npy.Uint16, 5: npy.Int32, 6: npy.Uint32,
	7: npy.Float32, 9: npy.Float64, 12: npy.Int64, 13: npy.Uint64,
}

// maxLabelBytes bounds the elements that describe an array.
const maxLabelBytes = 1 << 20

// A stream is a sequence of tagged elements.
type stream struct {
	r     io.Reader
	order binary.ByteOrder
}

// element reads one element of at most limit bytes, and its padding.
func (s stream) element(limit int) (kind uint32, data []byte, err error) {
	var tag [8]byte
	if _, err := io.ReadFull(s.r, tag[:]); err != nil {
		return 0, nil, damaged(err)
	}
	kind = s.order.Uint32(tag[:])
	if short := kind >> 16; short > 0 && short <= 4 {
		return kind & 0xffff, tag[4 : 4+short], nil
	}
	length := int64(s.order.Uint32(tag[4:]))
	if length > int64(limit) {
		return 0, nil, fmt.Errorf("%w: an element of %d bytes where at most %d fit", ErrMalformed, length, limit)
	}
	// The buffer grows with what arrives, not with what the tag claims.
	if data, err = npy.ReadBytes(s.r, int(length)); err != nil {
		return 0, nil, damaged(err)
	}
	// Some writers leave the last element unpadded; any other loss shows next.
	_, _ = io.CopyN(io.Discard, s.r, -length&7)
	return kind, data, nil
}

// numbers reads a numeric element of at most limit values, as a vector.
func (s stream) numbers(limit int) (*npy.Array, error) {
	kind, data, err := s.element(8 * limit)
	if err != nil {
		return nil, err
	}
	return s.decode(kind, data)
}

func (s stream) decode(kind uint32, data []byte) (*npy.Array, error) {
	dtype, ok := storage[kind]
	if !ok || len(data)%dtype.Size() != 0 {
		return nil, fmt.Errorf("%w: %d bytes of type %d where numbers belong", ErrMalformed, len(data), kind)
	}
	a := &npy.Array{Shape: []int{len(data) / dtype.Size()}, DType: dtype, Data: data}
	if s.order == binary.ByteOrder(binary.BigEndian) {
		a.SwapBytes()
	}
	return a, nil
}

// integers reads at most limit whole numbers in [0, 2³¹).
func (s stream) integers(limit int) ([]int, error) {
	a, err := s.numbers(limit)
	if err != nil {
		return nil, err
	}
	values := npy.Reals[float64](a)
	ints := make([]int, len(values))
	for i, v := range values {
		if ints[i] = int(v); !(v >= 0 && v < 1<<31) || float64(ints[i]) != v {
			return nil, fmt.Errorf("%w: %v is not a size or an index", ErrMalformed, v)
		}
	}
	return ints, nil
}
