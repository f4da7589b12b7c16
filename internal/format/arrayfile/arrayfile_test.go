package arrayfile

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parnes-cs/parnes/internal/dev/testfiles"
)

var table = []float64{1, 0, 3, 0, -5, 6}

func fixture(t testing.TB, name string) []byte {
	t.Helper()
	b, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func decodeBytes(b []byte, opts Options) (*Array, error) {
	s, err := newSource(inMemory(context.Background(), b), opts)
	if err != nil {
		return nil, err
	}
	return s.Floats()
}

func TestFilesFromSciPyAndNumPy(t *testing.T) {
	paths := []string{"one-array.mat", "two.npz:double", "two.npz:fortran", "sparse.npz", "v73.mat:double",
		"v73.mat:sparse", "v73.mat:rig.readings", "v73.mat:/rig/readings", "scan.h5:rig/readings", "scan.h5:/rig/readings"}
	for _, name := range []string{"double", "int16", "single", "sparse", "rig.readings"} {
		paths = append(paths, "plain.mat:"+name, "compressed.mat:"+name)
	}
	for _, path := range paths {
		a, err := Read("testdata/"+path, Options{})
		if err != nil || a.Size() != "2×3" || !slices.Equal(a.Data, table) {
			t.Errorf("%s: got %v, %v", path, a, err)
		}
	}
}

func TestOptions(t *testing.T) {
	cube := make([]float64, 24)
	for i := range cube {
		cube[i] = float64(i)
	}
	for _, c := range []struct {
		opts       Options
		data, imag []float64
	}{
		{Options{Variable: "logical"}, []float64{1, 0, 1, 0, 0, 1}, nil},
		{Options{Variable: "cube"}, cube, nil},
		{Options{Variable: "double", Column: "2"}, []float64{0, -5}, nil},
		{Options{Variable: "complex", Complex: true}, table, []float64{2, 0, 6, 0, -10, 12}},
	} {
		a, err := Read("testdata/compressed.mat", c.opts)
		if err != nil || !slices.Equal(a.Data, c.data) || !slices.Equal(a.Imag, c.imag) {
			t.Errorf("%+v: got %v, %v", c.opts, a, err)
		}
	}
}

var bigEndianHeader = strings.Repeat(" ", 124) + "\x01\x00MI"

const bigEndianVariable = "\x00\x00\x00\x0e\x00\x00\x00\x30" +
	"\x00\x00\x00\x06\x00\x00\x00\x08\x00\x00\x00\x06\x00\x00\x00\x00" + // class double
	"\x00\x00\x00\x05\x00\x00\x00\x08\x00\x00\x00\x01\x00\x00\x00\x02" + // 1×2
	"\x00\x01\x00\x01y\x00\x00\x00" + "\x00\x04\x00\x03\xff\xfe\x01\x00" // y, two int16

// MATLAB itself stores a double in the smallest integer type that holds it.
func TestBigEndianDoublesStoredAsIntegers(t *testing.T) {
	a, err := decodeBytes([]byte(bigEndianHeader+bigEndianVariable), Options{})
	if err != nil || !slices.Equal(a.Data, []float64{-2, 256}) {
		t.Errorf("got %v, %v", a, err)
	}
}

func TestPublishedFiles(t *testing.T) {
	for path, size := range map[string]string{
		"blocks33/phi_0_10_1089.mat":                                "109×1089",
		"mri/radial-mask-v73.mat":                                   "256×256",
		"rigs/arizona/boats.csv":                                    "64×109",
		"rigs/light-sensor/touch-hand32x32_22cm_20fps_202.mat:meas": "1×1024",
	} {
		if a, err := Read(testfiles.Path(t, path), Options{}); err != nil || a.Size() != size {
			t.Errorf("%s: want %s, got error %v or another size", path, size, err)
		}
	}
}

func TestRefusalsNameCauseAndCure(t *testing.T) {
	for path, says := range map[string]string{
		"plain.mat":          `"rig.inner.gain" (1×1)`,
		"two.npz":            "FILE:NAME",
		"two.npz:note":       "not a plain numeric array",
		"plain.mat:cell":     "cell array",
		"plain.mat:complex":  "complex numbers",
		"plain.mat:readings": `no variable "readings"`,
		"version4.mat":       "-v7",
		"dia.npz":            "tocsr",
		"v73.mat:rig.note":   "is text",
		"v73.mat:table":      "an object",
		"v73.mat:none":       "is empty",
		"v73.mat:sparse.ir":  "no variable",
		"scan.h5":            `"ismrmrd_header" (text`,
		"nan.npy":            "row 2, column 2",
		"nan.npy:4":          "from 1 to 3",
		"":                   "folder",
	} {
		_, err := Read("testdata/"+path, Options{})
		if err == nil || !strings.HasPrefix(err.Error(), "testdata/") || !strings.Contains(err.Error(), says) {
			t.Errorf("%s: got %v, want %q", path, err, says)
		}
	}
	for content, says := range map[string]string{
		"":                                       "empty",
		strings.Repeat(" ", 124) + "\x00\x02IM":  "damaged HDF5",
		"\xd0\xcf\x11\xe0":                       "Excel",
		string(fixture(t, "nan.npy")) + "\x93NU": "more data follows",
	} {
		if _, err := decodeBytes([]byte(content), Options{}); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("got %v, want %q", err, says)
		}
	}
	if _, err := Read("testdata/plain.mat:sparse", Options{MaxValues: 5}); err == nil {
		t.Error("MaxValues was ignored")
	}
}

func TestDamageIsNeverMisread(t *testing.T) {
	for _, name := range []string{"compressed.mat", "two.npz"} {
		whole := fixture(t, name)
		for at := 128; at < len(whole); at++ {
			flipped := slices.Clone(whole)
			flipped[at] ^= 4
			for _, b := range [][]byte{whole[:at], flipped} {
				if a, err := decodeBytes(b, Options{Variable: "double"}); err == nil && !slices.Equal(a.Data, table) {
					t.Fatalf("%s damaged at byte %d read as %v", name, at, a.Data)
				}
			}
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, name := range []string{"double", "sparse", "complex", "rig.readings"} {
		f.Add(fixture(f, "plain.mat"), name)
	}
	f.Add(fixture(f, "compressed.mat"), "cube")
	f.Add(fixture(f, "two.npz"), "fortran")
	f.Add(fixture(f, "v73.mat"), "sparse")
	f.Add(fixture(f, "scan.h5"), "kspace")
	f.Add(fixture(f, "coo.npz"), "")
	f.Add(fixture(f, "nan.npy"), "1")
	f.Fuzz(func(t *testing.T, b []byte, part string) {
		a, err := decodeBytes(b, Options{part: part, Complex: true, MaxValues: 1 << 16})
		if err == nil && (len(a.Data) != elements(a.Shape) || a.Imag != nil && len(a.Imag) != len(a.Data)) {
			t.Errorf("%d and %d values for shape %v", len(a.Data), len(a.Imag), a.Shape)
		}
	})
}
