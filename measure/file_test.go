package measure

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/format/npy"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func encode(t testing.TB, m *Measurements) []byte {
	t.Helper()
	var file bytes.Buffer
	must(t, Write(&file, m))
	return file.Bytes()
}

func decode(file []byte) (*Measurements, error) {
	return Read(bytes.NewReader(file), int64(len(file)), ReadOptions{MaxPixels: 1 << 16})
}

// contents are an archive's members, for tests to spoil.
type contents map[string]string

func unpack(t testing.TB, file []byte) contents {
	t.Helper()
	a, err := openArchive(bytes.NewReader(file), int64(len(file)))
	must(t, err)
	c := contents{}
	for name := range a {
		must(t, a.read(name, math.MaxUint64, func(r io.Reader) error {
			text, err := io.ReadAll(r)
			c[name] = string(text)
			return err
		}))
	}
	return c
}

func (c contents) pack(t testing.TB) []byte {
	t.Helper()
	var file bytes.Buffer
	z := zip.NewWriter(&file)
	for name, text := range c {
		w, err := z.Create(name)
		must(t, err)
		_, err = io.WriteString(w, text)
		must(t, err)
	}
	must(t, z.Close())
	return file.Bytes()
}

func editMeta(old, replacement string) func(contents) {
	return func(c contents) { c[metaMember] = strings.Replace(c[metaMember], old, replacement, 1) }
}

func setArray(t testing.TB, name string, dtype npy.DType, values ...float64) func(contents) {
	var array strings.Builder
	must(t, npy.Write(&array, []int{1, len(values)}, dtype, values))
	return func(c contents) { c[name] = array.String() }
}

func TestFileHoldsEverything(t *testing.T) {
	for _, opts := range []Options{
		{}, {Sensing: Scrambled, Seed: math.MaxUint64, Noise: 0.5}, {Bits: 2}, {Bits: 12}, {Sensing: HaarDCT, Bits: 32},
		optionsOf(Matrix), optionsOf(Fourier), {Sensing: Walsh, Rows: []int{4, 0, 4}},
	} {
		want := mustMeasure(t, pattern(9, 5, 3), opts)
		path := filepath.Join(t.TempDir(), "m.npz")
		must(t, WriteFile(path, want))
		got, err := ReadFile(path, ReadOptions{})
		must(t, err)
		header, err := ReadHeader(path)
		must(t, err)
		if !reflect.DeepEqual(got, want) || !reflect.DeepEqual(header, want.Header) {
			t.Errorf("%+v: read %+v, wrote %+v", opts, got.Header, want.Header)
		}
	}
}

func TestFileFromAnotherProgramOpens(t *testing.T) {
	c := contents{
		metaMember:  `{"version":1,"width":2,"height":2,"channels":1,"depth":8,"peak":255,"sensing":"dct","lab":"b"}`,
		"notes.txt": "taken on the bench",
	}
	setArray(t, readingsMember, npy.Float32, 1, 200)(c)
	setArray(t, rowsMember, npy.Int64, 3, 0)(c)
	m, err := decode(c.pack(t))
	must(t, err)
	if m.Depth != imgio.Uint8 || m.NoiseKnown || fmt.Sprint(m.Y, m.Rows) != "[[1 200]] [[3 0]]" {
		t.Errorf("read %+v", m)
	}
}

// Saving a loaded file again, NumPy makes an array of the description.
func TestFileThatNumPySavedAgainOpens(t *testing.T) {
	const meta = `{"version":1,"width":2,"height":2,"channels":1,"depth":8,"sensing":"dct"}`
	header := fmt.Sprintf("{'descr': '|S%d', 'fortran_order': False, 'shape': (), }", len(meta))
	c := contents{"meta.json.npy": fmt.Sprintf("\x93NUMPY\x01\x00\x76\x00%-117s\n%s", header, meta)}
	setArray(t, readingsMember, npy.Float32, 1, 200)(c)
	setArray(t, rowsMember, npy.Int64, 3, 0)(c)
	if m, err := decode(c.pack(t)); err != nil || m.Width != 2 {
		t.Errorf("read %+v, error %v", m, err)
	}
}

func TestOneChannelMayBeAVector(t *testing.T) {
	var vector strings.Builder
	must(t, npy.Write(&vector, []int{2}, npy.Int64, []float64{3, 0}))
	c := contents{
		metaMember:     `{"version":1,"width":2,"height":2,"channels":1,"depth":8,"sensing":"dct"}`,
		readingsMember: vector.String(), rowsMember: vector.String(),
	}
	m, err := decode(c.pack(t))
	must(t, err)
	if fmt.Sprint(m.Y, m.Rows) != "[[3 0]] [[3 0]]" {
		t.Errorf("read %+v", m)
	}
	editMeta(`"channels":1`, `"channels":3`)(c)
	if _, err := decode(c.pack(t)); !errors.Is(err, ErrDamaged) {
		t.Errorf("a vector for three channels gives %v", err)
	}
}

func TestInconsistentFilesAreRefused(t *testing.T) {
	good := encode(t, mustMeasure(t, pattern(4, 3, 1), Options{Sensing: Scrambled}))
	for want, spoil := range map[string]func(contents){
		"has no meta.json":     func(c contents) { delete(c, metaMember) },
		"has no rows.npy":      func(c contents) { delete(c, rowsMember) },
		"meta.json: invalid":   editMeta("{", "["),
		"version is missing":   editMeta(`"version"`, `"v"`),
		"size -4×3":            editMeta(`"width": 4`, `"width": -4`),
		"not 3 channels":       editMeta(`"channels": 1`, `"channels": 3`),
		"depth 7":              editMeta(`"depth": 8`, `"depth": 7`),
		"noise -1":             editMeta(`"noise": 0`, `"noise": -1`),
		`kind "x"`:             editMeta(`"scrambled"`, `"x"`),
		"needs a seed":         editMeta(`"seed"`, `"s"`),
		"not a code":           editMeta(`"seed"`, `"bits": 8, "step": 1, "seed"`),
		"row 12 is outside":    setArray(t, rowsMember, npy.Int32, 0, 1, 12),
		"row -1 is outside":    setArray(t, rowsMember, npy.Int32, 0, 1, -1),
		"row 1 occurs twice":   setArray(t, rowsMember, npy.Int32, 1, 0, 1),
		"3 readings and 2":     setArray(t, rowsMember, npy.Int32, 0, 1),
		"reading 1 is NaN":     setArray(t, readingsMember, npy.Float64, 0, math.NaN(), 0),
		"allows 1 to 12":       setArray(t, readingsMember, npy.Float64, make([]float64, 13)...),
		"more than its shape":  func(c contents) { c[readingsMember] += "x" },
		"shape [1 3] implies":  func(c contents) { c[readingsMember] += strings.Repeat("x", 2<<20) },
		"meta.json unpacks to": func(c contents) { c[metaMember] += strings.Repeat(" ", 2<<20) },
		"unexpected member":    func(c contents) { c["pad"] = strings.Repeat("x", 2<<20) },
	} {
		c := unpack(t, good)
		spoil(c)
		if _, err := decode(c.pack(t)); !errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v lacks %q", err, want)
		}
	}
}

func TestNewerAndOversizedFilesAreNotCalledDamaged(t *testing.T) {
	good := encode(t, mustMeasure(t, pattern(4, 3, 1), Options{}))
	for want, spoil := range map[error]func(contents){
		ErrNewerVersion:   func(c contents) { c[metaMember] = `{"version": 3, "width": "wide"}` },
		imgio.ErrTooLarge: editMeta(`"width": 4`, `"width": 40000`),
	} {
		c := unpack(t, good)
		spoil(c)
		if _, err := decode(c.pack(t)); !errors.Is(err, want) || errors.Is(err, ErrDamaged) {
			t.Errorf("error %v, want %v", err, want)
		}
	}
}

func TestDamageIsNeverMisread(t *testing.T) {
	want := mustMeasure(t, pattern(4, 3, 1), Options{})
	good := encode(t, want)
	for i := range good {
		if _, err := decode(good[:i]); err == nil {
			t.Errorf("the first %d of %d bytes open", i, len(good))
		}
		flipped := bytes.Clone(good)
		flipped[i] ^= 1
		if got, err := decode(flipped); err == nil && !reflect.DeepEqual(got, want) {
			t.Errorf("a flipped bit in byte %d changes the measurements unnoticed", i)
		}
	}
}

// checkOpened requires that what opens can be used and written again.
func checkOpened(t *testing.T, file []byte) {
	m, err := decode(file)
	if err != nil {
		return
	}
	a, err := m.Operator(0)
	must(t, err)
	_, n := a.Dims()
	a.Adjoint(make([]float64, n), m.Y[0])
	if m.Converter.Bits != 0 {
		return // an offset can swamp a tiny step, and then codes are not unique
	}
	if again, err := decode(encode(t, m)); err != nil || !reflect.DeepEqual(again, m) {
		t.Errorf("written and read again: %+v, %v; want %+v", again, err, m)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(encode(f, mustMeasure(f, pattern(4, 3, 1), Options{})))
	f.Fuzz(checkOpened)
}

// FuzzMembers gets behind the checksums, which stop most of FuzzRead's inputs.
func FuzzMembers(f *testing.F) {
	for _, kind := range planewiseSensings() {
		c := unpack(f, encode(f, mustMeasure(f, pattern(4, 3, 3), optionsOf(kind))))
		f.Add(c[metaMember], c[readingsMember], c[rowsMember], c[matrixMember])
	}
	f.Fuzz(func(t *testing.T, meta, readings, rows, matrix string) {
		checkOpened(t, contents{metaMember: meta, readingsMember: readings, rowsMember: rows, matrixMember: matrix}.pack(t))
	})
}
