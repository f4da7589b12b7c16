package arrayfile

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/parnes-cs/parnes/internal/format/cfl"
	"github.com/parnes-cs/parnes/internal/format/npy"
)

func TestSparseMatricesStaySparse(t *testing.T) {
	want := &Sparse{Starts: []int{0, 2, 4}, Columns: []int32{0, 2, 1, 2}, Values: []float64{1, 3, -5, 6}}
	for _, path := range []string{"sparse.npz", "csc.npz", "coo.npz", "compressed.mat:sparse", "v73.mat:sparse"} {
		a, err := Read("testdata/"+path, Options{Sparse: true})
		if err != nil || a.Size() != "2×3" || a.Data != nil || !reflect.DeepEqual(a.Sparse, want) {
			t.Errorf("%s: got %+v, %v", path, a, err)
		}
	}
	vector := func(values ...float64) *npy.Array { return npy.FromValues(nil, values) }
	for name, parts := range map[string][3]*npy.Array{
		"falling starts": {vector(0, 2, 1), vector(0, 1), vector(1, 1)},
		"few starts":     {vector(0, 2), vector(0, 1), vector(1, 1)},
		"column outside": {vector(0, 1, 2), vector(0, 3), vector(1, 1)},
		"few values":     {vector(0, 1, 2), vector(0, 1), vector(1)},
	} {
		if _, err := fromCompressed([]int{2, 3}, 0, parts[0], parts[1], parts[2]); !errors.Is(err, errIndices) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestSlicesAlongEveryAxis(t *testing.T) {
	shape, values := []int{2, 3, 4}, make([]complex64, 24)
	for i := range values {
		values[i] = complex(float32(i), float32(2*i))
	}
	stem := filepath.Join(t.TempDir(), "k")
	var file bytes.Buffer
	err := errors.Join(cfl.Write(stem, shape, values), npy.FromValues(shape, values).Write(&file))
	if err := errors.Join(err, os.WriteFile(stem+".npy", file.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	paths := []string{stem, stem + ".hdr", stem + ".npy", "testdata/scan.h5", "testdata/v73.mat", "testdata/plain.mat"}
	want := [][]float32{
		{12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23}, {4, 5, 6, 7, 16, 17, 18, 19}, {1, 5, 9, 13, 17, 21},
	}
	for _, path := range paths {
		for axis := range shape {
			s, err := Open(t.Context(), path, Options{Complex: true, Prefer: []string{"kspace", "cube"}})
			if err != nil {
				t.Fatal(err)
			}
			a, err := s.Slice(axis, 1)
			if s.Close(); err != nil || !slices.Equal(s.Shape, shape) {
				t.Fatalf("%s: shape %v, %v", path, s.Shape, err)
			}
			re, im := a.Parts()
			for i, v := range re {
				if float32(v) != want[axis][i] || a.DType.IsComplex() && im[i] != 2*v {
					t.Errorf("%s, axis %d: element %d of %v, %v is wrong", path, axis, i, re, im)
				}
			}
		}
	}
}

func TestASliceNeedsOnlyItsOwnMemory(t *testing.T) {
	s, err := Open(t.Context(), "testdata/scan.h5:kspace", Options{Complex: true, MaxValues: 12})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	if _, err := s.Slice(0, 1); err != nil || s.DType != npy.Complex64 {
		t.Errorf("a slice of %s: %v", s.DType, err)
	}
	if _, err := s.All(); err == nil || !strings.Contains(err.Error(), "12 values") {
		t.Errorf("the whole: %v", err)
	}
}

func TestHolesAndUnwrittenParts(t *testing.T) {
	if a, err := Read("testdata/nan.npy", Options{NaN: true}); err != nil || !math.IsNaN(a.Data[4]) {
		t.Errorf("got %v, %v", a, err)
	}
	if _, err := decodeBytes([]byte("1\ninf\n"), Options{NaN: true}); err == nil {
		t.Error("an infinity passed for a hole")
	}
	var warning string
	_, err := Read("testdata/scan.h5:unfinished", Options{Warn: func(text string) { warning = text }})
	if err != nil || !strings.Contains(warning, "never written") {
		t.Errorf("got %q, %v", warning, err)
	}
}

func TestList(t *testing.T) {
	got, err := List(t.Context(), "testdata/two.npz")
	if err != nil || fmt.Sprint(got) != "[{double [2 3] } {fortran [2 3] } {note [] not a plain numeric array}]" {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, name := range []string{"nan.npy", "two.npz:double", "plain.mat:double", "v73.mat:double", "make.py"} {
		if _, err := ReadContext(ctx, "testdata/"+name, Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// endless repeats one byte.
type endless byte

func (b endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(b)
	}
	return len(p), nil
}

func (b endless) ReadAt(p []byte, _ int64) (int, error) { return b.Read(p) }

func TestLimits(t *testing.T) {
	says := func(err error, want string) {
		t.Helper()
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	_, err := readStream(t.Context(), endless(0), maxPipedBytes)
	says(err, "not an NPY")
	_, err = readStream(t.Context(), endless('1'), readStep)
	says(err, "a pipe may bring")
	_, err = newSource(&input{ctx: t.Context(), r: endless('1'), size: maxTextBytes + 1}, Options{})
	says(err, "1 GiB at most")
	says(checkSparseShape([]int{1, 1<<26 + 1}, Options{MaxValues: DefaultMaxValues}), "67108864 rows or columns")

	var file bytes.Buffer
	err = npy.FromValues(slices.Repeat([]int{1}, npy.MaxAxes+1), []uint8{1}).Write(&file)
	if err == nil {
		_, err = decodeBytes(file.Bytes(), Options{})
	}
	says(err, "more than 64 axes")

	file.Reset()
	archive := zip.NewWriter(&file)
	for range maxMembers + 1 {
		_, _ = archive.CreateRaw(&zip.FileHeader{Name: "a"})
	}
	_ = archive.Close() // a buffer takes all
	_, err = decodeBytes(file.Bytes(), Options{})
	says(err, "more than 65536 variables")
	_, err = decodeBytes([]byte(bigEndianHeader+strings.Repeat(bigEndianVariable, maxMembers+1)), Options{})
	says(err, "more than 65536 variables")
}
