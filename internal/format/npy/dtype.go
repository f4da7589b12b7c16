package npy

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A DType is an element type, under NumPy's name for it.
type DType string

// The element types that can be read.
const (
	Bool       DType = "bool"
	Int8       DType = "int8"
	Int16      DType = "int16"
	Int32      DType = "int32"
	Int64      DType = "int64"
	Uint8      DType = "uint8"
	Uint16     DType = "uint16"
	Uint32     DType = "uint32"
	Uint64     DType = "uint64"
	Float16    DType = "float16"
	Float32    DType = "float32"
	Float64    DType = "float64"
	Complex64  DType = "complex64"
	Complex128 DType = "complex128"
)

// codes holds each type's kind letter and size, as a header spells them.
var codes = map[DType]string{
	Bool: "b1",
	Int8: "i1", Int16: "i2", Int32: "i4", Int64: "i8",
	Uint8: "u1", Uint16: "u2", Uint32: "u4", Uint64: "u8",
	Float16: "f2", Float32: "f4", Float64: "f8",
	Complex64: "c8", Complex128: "c16",
}

// Size returns the bytes in one element, or 0 if t is not a known type.
func (t DType) Size() int {
	code, ok := codes[t]
	if !ok {
		return 0
	}
	size, _ := strconv.Atoi(code[1:])
	return size
}

// IsInteger reports whether t is a signed or unsigned integer type.
func (t DType) IsInteger() bool {
	return strings.HasPrefix(codes[t], "i") || strings.HasPrefix(codes[t], "u")
}

// IsComplex reports whether an element of t is a pair of floats.
func (t DType) IsComplex() bool { return t == Complex64 || t == Complex128 }

// part returns the type of a complex type's two parts, and any other type itself.
func (t DType) part() DType {
	switch t {
	case Complex64:
		return Float32
	case Complex128:
		return Float64
	}
	return t
}

// parseDescr reads a type string such as "<f8".
func parseDescr(descr string) (t DType, bigEndian bool, err error) {
	code := strings.TrimLeft(descr, "<>|=")
	for t, known := range codes {
		if code == known {
			return t, strings.HasPrefix(descr, ">"), nil
		}
	}
	what := "values"
	switch {
	case strings.HasPrefix(code, "O"):
		what = "Python objects"
	case strings.HasPrefix(code, "U"), strings.HasPrefix(code, "S"):
		what = "text"
	case strings.HasPrefix(code, "M"), strings.HasPrefix(code, "m"):
		what = "dates or times"
	case strings.HasPrefix(code, "f"), strings.HasPrefix(code, "c"):
		what = "long doubles"
	}
	return "", false, fmt.Errorf("%w: it holds %s (type %.20q); save a plain numeric array, such as a.astype(float)",
		ErrUnsupported, what, descr)
}

type number interface{ float32 | float64 | int32 }

// Decode converts len(dst) little- or big-endian elements of the real type t
// from src. Integers beyond 2⁵³ are rounded. It may reorder src.
func Decode(dst []float64, src []byte, t DType, bigEndian bool) {
	size := t.Size()
	if bigEndian {
		swapBytes(src[:len(dst)*size], size)
	}
	le := binary.LittleEndian
	switch t {
	case Float64:
		for i := range dst {
			dst[i] = math.Float64frombits(le.Uint64(src[8*i:]))
		}
	case Float32:
		for i := range dst {
			dst[i] = float64(math.Float32frombits(le.Uint32(src[4*i:])))
		}
	case Float16:
		for i := range dst {
			dst[i] = halfToFloat(le.Uint16(src[2*i:]))
		}
	case Bool:
		for i := range dst {
			dst[i] = float64(min(src[i], 1))
		}
	case Uint8:
		for i := range dst {
			dst[i] = float64(src[i])
		}
	default:
		decodeIntegers(dst, src, size, codes[t][0] == 'i')
	}
}

func decodeIntegers(dst []float64, src []byte, size int, signed bool) {
	unused := 64 - 8*size
	for i := range dst {
		var bits uint64
		for k, b := range src[i*size : (i+1)*size] {
			bits |= uint64(b) << (8 * k)
		}
		if signed {
			dst[i] = float64(int64(bits<<unused) >> unused)
		} else {
			dst[i] = float64(bits)
		}
	}
}

func swapBytes(b []byte, size int) {
	for ; len(b) > 0; b = b[size:] {
		for i, j := 0, size-1; i < j; i, j = i+1, j-1 {
			b[i], b[j] = b[j], b[i]
		}
	}
}

// halfToFloat converts an IEEE 754 binary16 value.
func halfToFloat(bits uint16) float64 {
	exponent, fraction := int(bits>>10&31), float64(bits&1023)
	var v float64
	switch {
	case exponent == 0:
		v = math.Ldexp(fraction, -24)
	case exponent < 31:
		v = math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		v = math.Inf(1)
	default:
		v = math.NaN()
	}
	if bits>>15 == 1 {
		return -v
	}
	return v
}
