package cfl

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestTheFirstIndexVariesFastest(t *testing.T) {
	stem := filepath.Join(t.TempDir(), "a")
	if err := Write(stem+".cfl", []int{2, 3, 1}, []complex64{1, 2, 3, 4i, 5i, 6i}); err != nil {
		t.Fatal(err)
	}
	shape, f, err := Open(stem)
	if err != nil {
		t.Fatal(err)
	}
	got := make([]complex64, 6)
	err = binary.Read(f, binary.LittleEndian, got)
	_ = f.Close()
	if err != nil || !slices.Equal(shape, []int{2, 3}) || !slices.Equal(got, []complex64{1, 4i, 2, 5i, 3, 6i}) {
		t.Errorf("got %v of shape %v, %v", got, shape, err)
	}
	if err := os.Truncate(stem+".cfl", 40); err != nil {
		t.Fatal(err)
	}
	if _, _, err := Open(stem + ".hdr"); err == nil || !strings.Contains(err.Error(), "has 40 bytes") {
		t.Errorf("a file cut short: %v", err)
	}
}

func TestHeaders(t *testing.T) {
	for text, want := range map[string][]int{
		"# Dimensions\n1 230 180 8 1 1 1 \n# Command\nfft 7 a b\n": {1, 230, 180, 8},
		"# Creator\r\nBART\r\n# Dimensions\r\n5\r\n":               {5, 1},
		"# Dimensions\n2 0\n":                                      nil,
		"# Dimensions\n9999999999 9999999999\n":                    nil,
		"# Dimensions\n" + strings.Repeat("1 ", 65):                nil,
		strings.Repeat("\n", maxHeaderBytes) + "# Dimensions\n1":   nil,
		"ENVI\nsamples = 3\n":                                      nil,
	} {
		if got, err := ReadShape(strings.NewReader(text)); !slices.Equal(got, want) || (err == nil) != (want != nil) {
			t.Errorf("%.60q: got %v, %v", text, got, err)
		}
	}
}

func FuzzReadShape(f *testing.F) {
	f.Add("# Dimensions\n1 230 180 8 1\n")
	f.Fuzz(func(t *testing.T, text string) {
		if shape, err := ReadShape(strings.NewReader(text)); err == nil && (len(shape) < 2 || slices.Min(shape) < 1) {
			t.Errorf("got %v", shape)
		}
	})
}
