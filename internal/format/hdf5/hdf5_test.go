package hdf5

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/parnes-cs/parnes/internal/format/npy"
)

func fixture(t testing.TB, name string) []byte {
	t.Helper()
	packed, err := os.ReadFile("testdata/" + name + ".h5.gz")
	if err != nil {
		t.Fatal(err)
	}
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	content, err := io.ReadAll(r)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func list(content []byte) ([]Node, error) {
	return List(bytes.NewReader(content), int64(len(content)), func(string) bool { return false })
}

func byPath(t *testing.T, name string) map[string]Node {
	t.Helper()
	nodes, err := list(fixture(t, name))
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	found := map[string]Node{}
	for _, n := range nodes {
		found[n.Path] = n
	}
	return found
}

// checkRamp compares a run of elements with what testdata/make.py wrote.
func checkRamp(d *Dataset, first, count int) error {
	data, err := d.Read(first, count)
	if err != nil {
		return err
	}
	re, im := (&npy.Array{DType: d.DType, Data: data}).Parts()
	got := make([]complex128, len(re))
	for i, v := range re {
		got[i] = complex(v, 0)
	}
	for i, v := range im {
		got[i] += complex(0, v)
	}
	for i := first; i < first+count; i++ {
		want := complex(float64(i%101), 0)
		if d.DType.IsComplex() {
			want -= complex(0, float64(i%7))
		}
		if len(got) != count || got[i-first] != want {
			return fmt.Errorf("element %d is not %v in %.60s", i, want, fmt.Sprint(got))
		}
	}
	return nil
}

func TestEveryDatasetAsH5pyWroteIt(t *testing.T) {
	for name, want := range map[string]int{"earliest": 34, "latest": 34, "large-earliest": 704, "large-latest": 704} {
		count := 0
		for path, n := range byPath(t, name) {
			d := n.Dataset
			if d == nil || strings.HasPrefix(path, "partial") {
				continue
			}
			count++
			if complete, err := d.Complete(); !complete || err != nil {
				t.Errorf("%s: %.40s is incomplete: %v", name, path, err)
			}
			slices := append(slices.DeleteFunc(slices.Clone(d.Shape), func(side int) bool { return side == 1 }), 1)[0]
			err := checkRamp(d, 0, d.len())
			for i := 0; i < slices && err == nil; i++ {
				err = checkRamp(d, i*d.len()/slices, d.len()/slices)
			}
			if err != nil {
				t.Errorf("%s: %.40s: %v", name, path, err)
			}
		}
		if count != want {
			t.Errorf("%s has %d datasets, not %d", name, count, want)
		}
	}
}

func TestUnwrittenPartsHoldTheFillValue(t *testing.T) {
	far := make([]float64, 140000)
	far[3], far[134500], far[139999] = 1, 2, 3
	for _, version := range []string{"earliest", "latest"} {
		for _, c := range []struct {
			file, path string
			want       []float64
		}{
			{version, "partial/chunks", []float64{9, 9, 1, 2, 9, 9}},
			{version, "partial/none", []float64{9, 9}},
			{"large-" + version, "partial/far", far},
		} {
			d := byPath(t, c.file)[c.path].Dataset
			data, err := d.Read(0, d.len())
			complete, _ := d.Complete()
			if err != nil || complete || !slices.Equal(npy.Reals[float64](&npy.Array{DType: d.DType, Data: data}), c.want) {
				t.Errorf("%s: %s: complete %v, error %v, or other values", c.file, c.path, complete, err)
			}
		}
	}
}

func TestTheRestIsNamed(t *testing.T) {
	for _, version := range []string{"earliest", "latest"} {
		nodes := byPath(t, version)
		for name, says := range map[string]string{
			"text": "text", "records": "records", "circle": `group "/other"`, "external": "link to another file",
			"scaled": "scale-offset", "outside": "stored in another file", "named": "named type",
			"crumbs": "more than 4194304 chunks", "slab": "far larger than itself",
		} {
			if n := nodes["other/"+name]; n.Dataset != nil || !strings.Contains(n.Other, says) {
				t.Errorf("%s: got %+v, want %q", version, n, says)
			}
		}
	}
}

func TestLimits(t *testing.T) {
	n := byPath(t, "large-latest")[strings.Repeat("deep/", maxNesting)+"deep"]
	if !strings.Contains(n.Other, "inside 32") {
		t.Errorf("nesting: got %+v", n)
	}
	if _, err := list(fixture(t, "long-path")); err == nil || !strings.Contains(err.Error(), "4096 bytes") {
		t.Errorf("a long path: got %v", err)
	}
	content := fixture(t, "earliest")
	f, at, _ := open(bytes.NewReader(content), int64(len(content)))
	root, _ := f.object(at)
	full := lister{file: f, nodes: make([]Node, maxNodes)}
	if err := full.addLinks(root, "", 0); err == nil || !strings.Contains(err.Error(), "65536 groups") {
		t.Errorf("many nodes: got %v", err)
	}
	// A header that goes on in itself.
	circle := append([]byte{1, 0, 1, 0, 1, 0, 0, 0, 24, 0, 0, 0, 0, 0, 0, 0, 16, 0, 16, 0, 0, 0, 0, 0},
		npy.FromValues(nil, []int32{int32(at) + 16, 0, 24, 0}).Data...)
	copy(content[at:], circle)
	if _, err := list(content); err == nil || !strings.Contains(err.Error(), "circles") {
		t.Errorf("a circle: got %v", err)
	}
}

func TestACutFileSaysSo(t *testing.T) {
	for _, version := range []string{"earliest", "latest"} {
		whole := fixture(t, version)
		for _, size := range []int{9, 40, 1000, len(whole) - 1} {
			if _, err := list(whole[:size]); !errors.Is(err, ErrMalformed) {
				t.Errorf("%s cut at %d: got %v", version, size, err)
			}
		}
	}
}

// The latest format has checksums on its structure, and this dataset on its values.
func TestChecksumsRevealDamage(t *testing.T) {
	content := fixture(t, "latest")
	found := 0
	for at := 0; at < len(content); at += 41 {
		content[at] ^= 4
		nodes, err := list(content)
		if i := slices.IndexFunc(nodes, func(n Node) bool { return n.Path == "layouts/filters" }); i >= 0 {
			d := nodes[i].Dataset
			if err = checkRamp(d, 0, d.len()); err != nil && !errors.Is(err, ErrMalformed) {
				t.Errorf("damage at byte %d: %v", at, err)
			}
		}
		if content[at] ^= 4; err != nil {
			found++
		}
	}
	if found < 100 {
		t.Errorf("only %d flipped bits were noticed", found)
	}
}

func FuzzList(f *testing.F) {
	f.Add(fixture(f, "earliest"))
	f.Add(fixture(f, "latest"))
	f.Fuzz(func(t *testing.T, content []byte) {
		nodes, _ := list(content)
		for _, n := range nodes {
			if d := n.Dataset; d != nil && d.len() < 1<<16 {
				if data, err := d.Read(0, d.len()); err == nil && len(data) != d.len()*d.DType.Size() {
					t.Errorf("%d bytes for %v of %s", len(data), d.Shape, d.DType)
				}
			}
		}
	})
}
