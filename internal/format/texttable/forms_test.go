package texttable

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestADelimiterAtTheEdgeIsNoDecimalMark(t *testing.T) {
	for _, text := range []string{
		"1.250,\n-2.500,\n3.125,\n", "1.250, \n-2.500, \n3.125", "1.250,\n-2.500\n3.125\n", "1.250,,\n-2.500,,\n3.125,,\n",
		"1.250;\n-2.500;\n3.125;\n", "1,250;\n-2,500;\n3,125;\n", "volts,\r\n1.250,\r\n-2.500,\r\n3.125,\r\n",
		"\"1.250\",\n\"-2.500\",\n\"3.125\",\n", ",1.250,\n,-2.500,\n,3.125,\n", "1.250,\t\n-2.500,\t\n3.125,\t\n",
	} {
		expect(t, text, text, Options{}, 1, 1.25, -2.5, 3.125)
	}
	for _, text := range []string{"1.250, -2.500, 3.125,", "1.250,\t-2.500,\t3.125\n", "1.250 -2.500 3.125;\n"} {
		expect(t, text, text, Options{}, 3, 1.25, -2.5, 3.125)
	}
	expect(t, "margin", ",250\n,500\n", Options{}, 1, 250, 500)
	expect(t, "whole numbers", "250,\n1500,\n", Options{}, 1, 250, 1500)
}

func TestListsAsProgramsPrintThem(t *testing.T) {
	for _, text := range []string{
		"[9.0, 1.0, -2.5, 4]\n", "[9.   1.  -2.5\n  4. ]", "[\n  9.0,\n  1.0,\n  -2.5,\n  4\n]\n", "(9, 1, -2.5, 4,)",
		"y = [9, 1,\n  -2.5, 4]", "y = [9 1 ...\n -2.5 4];", "array([ 9. ,  1. , -2.5,  4. ],\n  dtype=float32)",
		"[np.float64(9.0), np.float64(1.0), np.float64(-2.5), np.int64(4)]", "# run 3\ntensor([9, 1, -2.5, 4])",
	} {
		expect(t, text, text, Options{}, 4, 9, 1, -2.5, 4)
	}
	for _, text := range []string{
		"[[9, 1], [-2.5, 4]]", "[[ 9.   1. ]\n [-2.5  4. ]]", "[9, 1]\n[-2.5, 4]\n", "[(9, 1), (-2.5, 4)]",
		"A = [9 1; -2.5 4];", "A = [\n9,1\n-2.5,4\n];", "{{9, 1}, {-2.5, 4}}", "(9, 1)\n(-2.5, 4)\n",
		"[Data]\n9 1\n-2.5 4\n", "[10:00:00] 9 1\n[10:00:01] -2.5 4\n", "Time(s),V\n9,1\n-2.5,4\n",
	} {
		expect(t, text, text, Options{}, 2, 9, 1, -2.5, 4)
	}
	expect(t, "pairs of digits", "[1,5]", Options{}, 2, 1, 5)
	expect(t, "booleans", "[ True False]", Options{}, 2, 1, 0)
	for _, text := range []string{"[(1+2j), -3.5j]", "[1. +2.j  0. -3.5j]", "(1+2j)\n(0-3.5j)\n"} {
		if got, err := parse(text, Options{}); err != nil || !slices.Equal(got.Imag, []float64{2, -3.5}) {
			t.Errorf("%q: got %+v, %v", text, got, err)
		}
	}
	expectErrors(t, map[string]string{
		"[1. 2. ... 8. 9.]": "not printed", "x = [1, 2, ..., 8, 9]": "not printed", "[1, 2,\n3,": "cut short",
		"[[[1]], [[2]]]": "nest", "[1, [2, 3]]": "nest", "[[1, 2],\n[3]]": "line 2 has 1", "[1, None, 3]": `"None"`,
		"(1.5)\n(2.5)\n": "line 1", "[1,,3]": "line 1", "[1, 2, x]\n[3, 4, x]": "line",
	})
}

func parse(text string, opts Options) (*Table, error) {
	return Parse(context.Background(), []byte(text), opts)
}

func expectErrors(t *testing.T, cases map[string]string) {
	t.Helper()
	for text, says := range cases {
		if got, err := parse(text, Options{}); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%.80q: got %.80s, %v; want %q", text, fmt.Sprint(got), err, says)
		}
	}
}

func TestLogsWithTextColumns(t *testing.T) {
	for _, text := range []string{
		"time, pattern, volts, note\n0.1, 0, 1.250, ok\n0.2, 1, 2.500, lamp on\n0.3, 2, 3.125, ok\n",
		"time, pattern, volts, note\n1, 0, 1.25, \n2, 1, 2.5, door open, lamp on\n3, 2, 3.125\n",
		"time, pattern, volts, note\n10:00:01, p0, 1.25, ok\n10:00:02, p1, 2.5, gain 10\n10:00:03, p2, 3.125, ok\n",
		"Bench 3\n\"\"\ntime,Volts (V)\n\"\"\n0,1.25\n1,2.5\n2,3.125\n",
		"time of day   volts [V]\n10:00:01      1.25\n10:00:02      2.5\n10:00:03      3.125\n",
		"note,\"Volts\n(V)\"\r\n\"lamp\n\"\"on\"\"\n2\",1.25\r\n5\" lens,2.5\r\nok,3.125\r\n",
		"volts\n\"\"\n1.25\n2.5\n3.125\n",
	} {
		expect(t, text, text, Options{Column: "volts"}, 1, 1.25, 2.5, 3.125)
	}
	expect(t, "title", "Bench 3, dark\n\"\"\n1.5,2\n3,4\n", Options{}, 2, 1.5, 2, 3, 4)
}

func TestHolesAndTheFirstComment(t *testing.T) {
	got, err := parse(asUTF16("sep=,\r# walsh 2x2\r# more\rNaN,1.250\r-nan,2.500\r", 1), Options{NaN: true})
	if err != nil || got.Comment != "# walsh 2x2" || !math.IsNaN(got.Data[0]+got.Data[2]) || got.Data[3] != 2.5 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestALargeFileReadsAsItsParts(t *testing.T) {
	const rows = headLines + 100
	var want []float64
	var body strings.Builder
	for i := range rows {
		want = append(want, float64(i)/4, -1)
		fmt.Fprintf(&body, "%d;%v;-1\r\n", i, float64(i)/4)
	}
	text := ";a;b\n" + body.String()
	expect(t, "points", text+"# done\n\nEnd of data\n", Options{}, 2, want...)
	expect(t, "commas", strings.ReplaceAll(text, ".", ","), Options{}, 2, want...)
	expect(t, "late mark", strings.Repeat("7\n", rows)+"0,05\n", Options{}, 1,
		append(slices.Repeat([]float64{7}, rows), 0.05)...)
	expectErrors(t, map[string]string{
		text + "lamp off\n1;2;3\n": fmt.Sprint("line ", rows+2),
		text + "1;2\n":             fmt.Sprint("line ", rows+2),
	})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Parse(ctx, []byte(text), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func TestLimits(t *testing.T) {
	expectErrors(t, map[string]string{
		"1\n" + strings.Repeat("1", maxWordBytes+1):       "line 2: \"11111111111111111111\"… runs on for more than 64 KiB",
		"1\n2\n0." + strings.Repeat("1", maxNumberBytes):  "line 3",
		"sep=,\n1" + strings.Repeat(",", maxStudiedCells): "more than 16777216 cells",
	})
	full := reader{body: &body{}, columns: make([]int, 2), table: Table{Data: make([]float64, MaxValues-1)}}
	if err := full.addLine(line{text: "1"}); !errors.Is(err, errTooMany) {
		t.Errorf("a full table: %v", err)
	}
}
