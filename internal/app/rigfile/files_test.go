package rigfile

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/format/npy"
	"github.com/parnes-cs/parnes/internal/sensing/compact"
	"github.com/parnes-cs/parnes/measure"
)

func saved(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestListsAndMasks(t *testing.T) {
	var png bytes.Buffer
	mask := imgio.New(4, 2, 1, imgio.Uint8)
	mask.Pix[1], mask.Pix[4] = 255, 255
	if err := imgio.Encode(&png, mask, imgio.PNG, imgio.WriteOptions{}); err != nil {
		t.Fatal(err)
	}
	const label = "# parnes patterns --size 4x2 --sensing pixels --encoding signed --pixel-order column --index-base 1\r\n"
	for _, c := range []struct {
		content string
		base    *int
		order   measure.PixelOrder
		want    string
	}{
		{"0\n7\n7\n", nil, "", "[0 7 7]"},
		{"1,8,2\n", new(1), measure.ByColumns, "[0 7 4]"},
		{label + "1\n8\n2\n", nil, "", "[0 7 4]"},
		{"0,1,0,0\n1,0,0,0\n", nil, "", "[1 4]"},
		{"0,1,0,0\n1,0,0,0\n", nil, measure.ByColumns, "[4 1]"},
		{"0 1 1 0 0 0 0 0\n", nil, measure.ByColumns, "[4 1]"},
		{png.String(), nil, "", "[1 4]"},
		{"1\n3\n", nil, "", "has a 1 but no 0"},
		{"1\n8\n", nil, "", "use --index-base 1"},
		{"0\n3\n", new(1), "", "use --index-base 0"},
		{"0\n8\n", nil, "", "check --size"},
		{"0\n2.5\n", nil, "", "entry 2 is 2.5"},
		{"0,1,2\n3,4,5\n", nil, "", "2×3 array"},
		{label + "1\n", new(0), "", "made for --index-base 1"},
		{strings.Replace(label, "4x2", "2x4", 1) + "1\n", nil, "", "made for --size 2x4"},
	} {
		var got string
		files := Files{Rows: saved(t, c.content), IndexBase: c.base}
		opts, err := files.Load(measure.Options{Sensing: measure.Pixels, PixelOrder: c.order}, 4, 2, func(text string) {
			got = text
		})
		if err != nil {
			got = err.Error()
		} else if got == "" {
			m, err := measure.Prepare(4, 2, opts)
			if err != nil {
				t.Fatal(err)
			}
			got = fmt.Sprint(m.Rows[0])
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%q: got %s, want %s", c.content, got, c.want)
		}
	}
}

func TestStacksOfPatterns(t *testing.T) {
	for _, c := range []struct {
		shape []int
		want  string
	}{{[]int{4, 1, 2}, "[1 2 3 4 5 6 7 8]"}, {[]int{1, 2, 4}, "[1 5 2 6 3 7 4 8]"}, {[]int{2, 2, 2}, "cannot tell"}} {
		var file strings.Builder
		if err := npy.Write(&file, c.shape, npy.Uint8, []float64{1, 2, 3, 4, 5, 6, 7, 8}); err != nil {
			t.Fatal(err)
		}
		opts, err := Files{Matrix: saved(t, file.String())}.Load(measure.Options{}, 2, 1, nil)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(compact.From(opts.CompactMatrix).Floats())
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%v: got %s, want %s", c.shape, got, c.want)
		}
	}
}

func FuzzLabel(f *testing.F) {
	f.Add(fmt.Sprintf(labelFormat, 4, 2, measure.Walsh, instrument.Pairs, measure.ByRows, 1))
	f.Fuzz(func(t *testing.T, line string) {
		if l, ok := parseLabel(line); ok {
			again, _ := parseLabel(fmt.Sprintf(labelFormat, l.Width, l.Height, l.Sensing, l.Encoding, l.PixelOrder, l.IndexBase))
			if again != l {
				t.Errorf("%+v came back as %+v", l, again)
			}
		}
	})
}
