package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	npyio "codeberg.org/sbinet/npyio/npy"
)

func file(descr, order, shape, data string) []byte {
	text := "{'descr': " + descr + ", 'fortran_order': " + order + ", 'shape': " + shape + ", }\n"
	return append(binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(text))), text+data...)
}

func read(b []byte) (Header, []float64, error) {
	r := bytes.NewReader(b)
	h, err := ReadHeader(r)
	if err != nil {
		return h, nil, err
	}
	data, err := ReadFloats(r, h)
	return h, data, err
}

func TestEveryTypeAndByteOrder(t *testing.T) {
	for _, c := range []struct {
		descr, data string
		want        []float64
	}{
		{"|b1", "\x00\x01", []float64{0, 1}},
		{"|i1", "\xff\x7f", []float64{-1, 127}},
		{"|u1", "\xff\x7f", []float64{255, 127}},
		{"<i2", "\x00\x80\x01\x02", []float64{-32768, 513}},
		{">u2", "\x80\x00\x01\x02", []float64{32768, 258}},
		{">i4", "\xff\xff\xff\xfe\x00\x00\x01\x00", []float64{-2, 256}},
		{"<u4", "\xff\xff\xff\xff\x01\x00\x00\x00", []float64{1<<32 - 1, 1}},
		{"<i8", "\xfd\xff\xff\xff\xff\xff\xff\xff\x00\x00\x00\x00\x01\x00\x00\x00", []float64{-3, 1 << 32}},
		{">u8", "\x80\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x07", []float64{1 << 63, 7}},
		{"<f2", "\x00\xc1\x01\x00", []float64{-2.5, 0x1p-24}},
		{">f2", "\x7b\xff\x7c\x00", []float64{65504, math.Inf(1)}},
		{">f4", "\x3f\xc0\x00\x00\xc0\x00\x00\x00", []float64{1.5, -2}},
		{">f8", "\x3f\xf8\x00\x00\x00\x00\x00\x00\xc0\x00\x00\x00\x00\x00\x00\x00", []float64{1.5, -2}},
	} {
		_, got, err := read(file("'"+c.descr+"'", "False", "(2L,)", c.data))
		if err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, %v; want %v", c.descr, got, err, c.want)
		}
	}
}

func TestFortranOrder(t *testing.T) {
	var data []byte
	for k := range 4 {
		for j := range 3 {
			for i := range 2 {
				data = append(data, byte(12*i+4*j+k))
			}
		}
	}
	_, got, err := read(file("'|u1'", "True", "(2, 1, 3, 4)", string(data)))
	if err != nil || len(got) != 24 || !slices.IsSorted(got) {
		t.Errorf("got %v, %v; want 0 to 23", got, err)
	}
}

func TestAgreesWithNpyio(t *testing.T) {
	want := make([]float64, 3*trustedStart+5)
	for i := range want {
		want[i] = float64(i) / 3
	}
	var ours bytes.Buffer
	if err := Write(&ours, []int{len(want)}, Float64, want); err != nil {
		t.Fatal(err)
	}
	if _, got, err := read(ours.Bytes()); err != nil || !slices.Equal(got, want) {
		t.Errorf("a long array changed in a round trip: %v", err)
	}

	ints := []int32{-5, 0, math.MaxInt32}
	ours.Reset()
	if err := WritePlanes(&ours, []int{3}, Int32, [][]int32{ints[:1], ints[1:]}); err != nil {
		t.Fatal(err)
	}
	var back []int32
	if err := npyio.Read(&ours, &back); err != nil || !slices.Equal(back, ints) {
		t.Errorf("npyio read %v, %v", back, err)
	}

	var theirs bytes.Buffer
	if err := npyio.Write(&theirs, []complex128{1 + 2i, 3 - 4i}); err != nil {
		t.Fatal(err)
	}
	h, err := ReadHeader(&theirs)
	if err != nil {
		t.Fatal(err)
	}
	re, im, err := ReadComplex(&theirs, h)
	if err != nil || !slices.Equal(re, []float64{1, 3}) || !slices.Equal(im, []float64{2, -4}) {
		t.Errorf("got %v, %v, %v", re, im, err)
	}
}

func TestWriteKeepsOrRefusesIntegers(t *testing.T) {
	for dtype, limits := range map[DType][]float64{Uint8: {0, 255}, Int16: {-32768, 32767}, Uint32: {0, 1<<32 - 1}} {
		var buf bytes.Buffer
		if err := Write(&buf, []int{1, 2}, dtype, limits); err != nil {
			t.Fatal(err)
		}
		if h, got, err := read(buf.Bytes()); err != nil || h.DType != dtype || !slices.Equal(got, limits) {
			t.Errorf("%s: got %v, %v", dtype, got, err)
		}
		for _, bad := range []float64{limits[0] - 1, limits[1] + 1, 0.5, math.NaN()} {
			if Write(&buf, nil, dtype, []float64{bad}) == nil {
				t.Errorf("%s took %v", dtype, bad)
			}
		}
	}
}

func TestBadFiles(t *testing.T) {
	for _, c := range []struct {
		file []byte
		kind error
		says string
	}{
		{nil, ErrMalformed, "cut short"},
		{[]byte("0123456789"), ErrMalformed, "signature"},
		{[]byte(Magic + "\x09\x00\x00\x00"), ErrUnsupported, "version 9"},
		{[]byte(Magic + "\x02\x00\xff\xff\xff\xff"), ErrMalformed, "claims"},
		{file("'<f8'", "Maybe", "(1,)", ""), ErrMalformed, "lacks"},
		{file("'<f8'", "False", "(-1,)", ""), ErrMalformed, "shape"},
		{file("'<f8'", "False", "(4294967296, 4294967296)", ""), ErrMalformed, "shape"},
		{file("'<f8'", "False", "(2,)", "12345678"), ErrMalformed, "after 1 of 2"},
		{file("'<c16'", "False", "(1,)", ""), ErrUnsupported, "complex"},
		{file("'|O'", "False", "(1,)", ""), ErrUnsupported, "Python objects"},
		{file("'<U3'", "False", "(1,)", ""), ErrUnsupported, "text"},
		{file("[('a', '<f8')]", "False", "(1,)", ""), ErrUnsupported, "records"},
	} {
		if _, _, err := read(c.file); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%q: got %v, want %v that says %q", c.file, err, c.kind, c.says)
		}
	}
}

func TestFalseShapeCostsLittleMemory(t *testing.T) {
	b := file("'|u1'", "False", "(100000, 100000)", strings.Repeat("x", 3*chunk))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, _, err := read(b)
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; err == nil || used > 16<<20 {
		t.Errorf("allocated %d bytes, error %v", used, err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(file("'>i2'", "True", "(2, 2)", "12345678"))
	f.Add(file("'<f2'", "False", "()", "12"))
	f.Fuzz(func(t *testing.T, b []byte) {
		if h, data, err := read(b); err == nil && len(data) != h.Len() {
			t.Errorf("%d values for shape %v", len(data), h.Shape)
		}
	})
}
