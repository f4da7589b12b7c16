package texttable

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"
)

func asUTF16(text string, high int) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		var pair [2]byte
		pair[high], pair[1-high] = byte(unit>>8), byte(unit)
		b = append(b, pair[:]...)
	}
	return string(b)
}

func expect(t *testing.T, name, text string, opts Options, columns int, want ...float64) {
	t.Helper()
	got, err := parse(text, opts)
	if err != nil || got.Columns != columns || !slices.Equal(got.Data, want) {
		t.Errorf("%s: got %+v, %v; want %v in %d columns", name, got, err, want, columns)
	}
}

func TestOneTableSavedManyWays(t *testing.T) {
	for name, text := range map[string]string{
		"clean":              "1.5,-2\n1234.25,0.03\n",
		"no last line end":   "1.5,-2\n1234.25,0.03",
		"byte-order mark":    "\ufeff1.5,-2\r\n1234.25,0.03\r\n",
		"old Mac":            "1.5,-2\r1234.25,0.03\r",
		"DOS":                "1.5,-2\r\n1234.25,0.03\r\n\x1a",
		"UTF-16":             asUTF16("\ufeff1.5\t-2\r\n1234.25\t0.03\r\n", 1),
		"UTF-16, no mark":    asUTF16("1.5,-2\n1234.25,0.03\n", 0),
		"code page":          "\xb5V,\xb0C\n1.5,-2\n1234.25,0.03\n",
		"semicolons":         "a;b\n1,5;-2\n1234,25;0,03\n",
		"German thousands":   "1,5;-2\n1.234,25;0,03\n",
		"French thousands":   "1,5;\u22122\n1\u202f234,25;0,03\n",
		"English thousands":  "1.5,-2\n\"1,234.25\",0.03\n",
		"quoted commas":      "\"1,5\",\"-2\"\n\"1234,25\",\"0,03\"\n",
		"tabs and commas":    "1,5\t-2\n1234,25\t0,03\n",
		"aligned":            "      1.5   -2\n  1234.25 0.03\n",
		"padded":             " 1.5 , \"-2\" \n \"1234.25\" , 0.03 \n",
		"exponents":          "+1.5E+00,-2D0\n1.23425e3,.03\n",
		"sep line":           "sep=;\n1,5;-2\n1234,25;0,03\n",
		"title and header":   "Bench 3; run 7, lamp on\n\nplus,minus\nV,V\n1.5,-2\n1234.25,0.03\n",
		"no units":           "Bench\n\"\"\nplus,minus\n-,-\n1.5,-2\n1234.25,0.03\n",
		"full width":         "１．５，－２\n1234.25,0.03\n",
		"settings":           "Gain,10\nDate,2024-01-05\nplus,minus\n1.5,-2\n1234.25,0.03\n",
		"comments":           "# a\n% b\n1.5,-2 # first\n// c\n1234.25,0.03\n",
		"empty rows":         ",\n1.5,-2\n,\n\n1234.25,0.03\n\n",
		"margins":            ",1.5,-2,,\n,1234.25,0.03,,\n",
		"footer":             "1.5,-2\n1234.25,0.03\nEnd of data\n",
		"pandas":             ",0,1\n0,1.5,-2\n1,1234.25,0.03\n",
		"R":                  "\"\",\"a\",\"b\"\n\"1\",1.5,-2\n\"2\",1234.25,0.03\n",
		"time stamps, units": "2024-01-05 10:00:00,1.5,-2,V\n2024-01-05 10:00:01,1234.25,0.03,V\n",
	} {
		expect(t, name, text, Options{}, 2, 1.5, -2, 1234.25, 0.03)
	}
}

func TestCommaAsMarkOrDelimiter(t *testing.T) {
	expect(t, "leading zero", "1,5\n2,05\n3\n", Options{}, 1, 1.5, 2.05, 3)
	expect(t, "declared mark", "sep=;\n1,5\n2,5\n", Options{}, 1, 1.5, 2.5)
	expect(t, "declared columns", "sep=,\n1,5\n2,5\n", Options{}, 2, 1, 5, 2, 5)
	expect(t, "matrix", "1,0\n0,1\n", Options{Matrix: true}, 2, 1, 0, 0, 1)
	expect(t, "counter", "0,17\n1,25\n2,31\n", Options{}, 2, 0, 17, 1, 25, 2, 31)
	expect(t, "header", "plus,minus\n17,25\n9,31\n", Options{}, 2, 17, 25, 9, 31)
	expect(t, "one row", "100,200,300\n", Options{}, 3, 100, 200, 300)
	expect(t, "one row, spaces", "100 200 300\n", Options{}, 3, 100, 200, 300)
	expect(t, "one row, marks", "1,5;2,5;\n", Options{}, 2, 1.5, 2.5)
	expect(t, "title with commas", "run 3, bench 4; dark\n1.5\n2\n", Options{}, 1, 1.5, 2)
}

func TestPickingAColumn(t *testing.T) {
	const text = "Model,X100\nTime,Volts,Flag\ns,V,\n10:00:00,1.5,\n10:00:01,2.5,clipped\n10:00:02,3.5,\n"
	for _, column := range []string{"2", "Volts", "volts"} {
		expect(t, column, text, Options{Column: column}, 1, 1.5, 2.5, 3.5)
	}
	expect(t, "groups above names", "Details,Values\nindex,volts\n0,7.5\n1,8.5\n", Options{Column: "volts"}, 1, 7.5, 8.5)
	expect(t, "savetxt", "# t v\n0.1 7\n0.2 8\n", Options{Column: "v"}, 1, 7, 8)
	for column, says := range map[string]string{"7": "from 1 to 2", "Amps": `"Volts"`, "Time": "line 4"} {
		if _, err := parse(text, Options{Column: column}); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%s: got %v, want %q", column, err, says)
		}
	}
}

func TestComplexCells(t *testing.T) {
	got, err := parse("3\n1.5-2i\n (4+5j)\n6\n", Options{})
	if err != nil || !slices.Equal(got.Data, []float64{3, 1.5, 4, 6}) || !slices.Equal(got.Imag, []float64{0, -2, 5, 0}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestFaultsNameTheLine(t *testing.T) {
	expectErrors(t, map[string]string{
		"":                                      "no numbers",
		"just\nwords\n":                         "no numbers",
		"NaN\n1.5\n2.5\n":                       "line 1",
		"1.5\n2.5\n-inf\n":                      "line 3",
		"1.5\n1e999\n":                          "line 2",
		"1.5\n#N/A\n2.5\n":                      "line 2",
		"#DIV/0!\n1.5\n2.5\n":                   "line 1",
		"OVERLOAD\n1.5\n2.5\n":                  "line 1",
		"1.5x\n1.5\n2.5\n":                      "line 1",
		"1.5\n0x10\n2.5\n":                      "line 2",
		"1.5\n\"\"\n2.5\n":                      "line 2 is empty",
		"1.5\nvolts\n2.5\n":                     "line 2",
		"1.5,,2.5\n":                            "line 1, column 2 is empty",
		",1.5,2.5\n":                            "line 1, column 1 is empty",
		"1.5,2,abc\n":                           "line 1, column 3",
		"1.5,2\n3.5,\n4.5,5\n":                  "line 2, column 2 is empty",
		"1.5,abc\n3.5,4\n4.5,5\n":               "line 1, column 2",
		"1.5\t\t3\n4\t5\t6\n":                   "line 1, column 2 is empty",
		"1.5,2,3\n4,5,6\n7,8\n":                 "line 3 has 2 values but line 1 has 3",
		"1,5;2,5\n3,5;4.5\n":                    "line 2, column 2",
		"1.5 mV\n2.5 V\n":                       "line 1",
		"17,25\n9,31\n":                         `"sep=;"`,
		"1.234\n987\n2.345\n":                   "thousands",
		"\"1,234\"\n\"987\"\n":                  "thousands",
		"%%MatrixMarket matrix\n2 2 1\n1 1 5\n": "Matrix Market",
		"# Created by Octave\n# type: matrix\n1\n# type: matrix\n2\n": "line 4",
	})
}

func TestDoubtsAreNoted(t *testing.T) {
	for text, says := range map[string]string{
		"1\n2\n\n3\n":         "line 3 is blank",
		"1\n2\nstopped\n":     "line 3",
		"0\n1.5\n2.5\n":       "pandas",
		"volts\n\"\"\n1\n2\n": "line 2 is empty",
		"1.5\n1,250\n2.5\n":   "read as 1250",
		"1.250\n2.500\n3,1\n": "read as 2500",
		"first: 1\n2\n3\n":    "heading",
	} {
		if got, err := parse(text, Options{}); err != nil || !strings.Contains(strings.Join(got.Notes, "\n"), says) {
			t.Errorf("%q: got %+v, %v; want a note on %q", text, got, err, says)
		}
	}
}

func TestAnyTableComesBackOrIsCalledAmbiguous(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	styles := [][2]string{{",", "."}, {";", ","}, {";", "."}, {"\t", ","}, {"\t", "."}, {"  ", "."}}
	for range 1000 {
		style, columns := styles[rng.IntN(len(styles))], 1+rng.IntN(4)
		text := []string{"", "Bench log\n", "# 1,2;3\n"}[rng.IntN(3)]
		largest, decimals := int(math.Pow10(1+rng.IntN(6))), rng.IntN(5)
		format := []byte("fg")[rng.IntN(2)]
		var want []float64
		for range 8 + rng.IntN(8) {
			cells := make([]string, columns)
			for c := range cells {
				v := float64(rng.IntN(largest)-largest/2*(columns%2)) / math.Pow10(decimals)
				cell := strconv.FormatFloat(v, format, map[byte]int{'f': decimals, 'g': -1}[format], 64)
				want, cells[c] = append(want, v), strings.Replace(cell, ".", style[1], 1)
			}
			text += strings.Join(cells, style[0]) + "\n"
		}
		got, err := parse(text, Options{})
		if err != nil && !strings.Contains(err.Error(), " may be ") || err == nil && !slices.Equal(got.Data, want) {
			t.Fatalf("%q: got %+v, %v", text, got, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte("title\n,a,b\n0,1.5,2\n1,3,4i\nend\n"), "")
	f.Add([]byte("sep=;\n\"a\";b\n1,5;2.000\n"), "b")
	f.Add([]byte("x = array([[1, (2+1j)], [3, nan]], dtype=int)"), "")
	f.Fuzz(func(t *testing.T, raw []byte, column string) {
		got, err := parse(string(raw), Options{Column: column})
		if err != nil {
			return
		}
		if len(got.Data) == 0 || len(got.Data) != got.Rows*got.Columns || slices.ContainsFunc(got.Data, math.IsNaN) {
			t.Errorf("got %+v", got)
		}
	})
}
