package instrument

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/kspace"
	"github.com/parnes-cs/parnes/measure"
)

// One side is odd, where the middle and the corner are not a like shift apart both ways.
const scanWidth, scanHeight, scanCoils = 37, 48, 4

// headScan returns the whole k-space of a soft-edged head.
func headScan() *kspace.Scan {
	head := make([]float64, scanWidth*scanHeight)
	for i := range head {
		x, y := 2*float64(i%scanWidth)/scanWidth-1, 2*float64(i/scanWidth)/scanHeight-1
		head[i] = (3 + x + math.Sin(9*y)) / (1 + math.Exp(30*(math.Hypot(x, y)-0.7)))
	}
	maps := kspace.RingMaps(scanWidth, scanHeight, scanCoils)
	return kspace.Simulate(head, kspace.Full(scanWidth, scanHeight), maps, nil)
}

// A point is a place in an array of k-space.
type point struct{ slice, coil, row, column int }

// arrayOf lays out values along the axes that a word spells: s for 3 slices, c for coils,
// y for rows, x for columns and 1 for an axis of length 1.
func arrayOf(layout string, value func(point) complex128) *Array {
	a, size := &Array{}, 1
	for _, axis := range layout {
		length := map[rune]int{'s': 3, 'c': scanCoils, 'y': scanHeight, 'x': scanWidth, '1': 1}[axis]
		a.Shape, size = append(a.Shape, length), size*length
	}
	for i := range size {
		index := map[byte]int{}
		for axis, length := range slices.Backward(a.Shape) {
			index[layout[axis]], i = i%length, i/length
		}
		z := value(point{index['s'], index['c'], index['y'], index['x']})
		a.Data, a.Imag = append(a.Data, real(z)), append(a.Imag, imag(z))
	}
	return a
}

// samplesOf returns a scan's values. Slice i is i + 1 times the first.
func samplesOf(s *kspace.Scan) func(point) complex128 {
	return func(p point) complex128 {
		i := p.row*scanWidth + p.column
		return complex(s.Parts[2*p.coil][i], s.Parts[2*p.coil+1][i]) * complex(float64(p.slice+1), 0)
	}
}

func importScan(t *testing.T, r Rig, values *Array) (*Result, error) {
	r.Patterns.Sensing = measure.KSpace
	return r.Import(t.Context(), Readings{Values: values})
}

func checkScan(t *testing.T, name string, m *measure.Measurements, want *kspace.Scan, factor float64) {
	t.Helper()
	got := sensing.ScanOf(sensing.Of(m), m.Y)
	if err := m.Validate(); err != nil || !reflect.DeepEqual(got.Mask, want.Mask) || len(got.Parts) != len(want.Parts) {
		t.Errorf("%s: %d coils, %v (%v)", name, got.Coils(), got.Mask, err)
		return
	}
	for p, part := range want.Parts {
		if !floats.EqualApprox(got.Parts[p], floats.ScaleTo(make([]float64, len(part)), factor, part), 1e-9) {
			t.Errorf("%s: part %d has other samples", name, p)
			return
		}
	}
}

func TestTheAxesOfKSpaceAreFound(t *testing.T) {
	scan := headScan()
	for layout, axes := range map[string]string{
		"yx": "row,column", "cyx": "coil,row,column", "yxc": "row,column,coil", "1yxc": "row,column,coil",
		"scyx": "slice,coil,row,column", "yxcs": "row,column,coil,slice", "s1yx": "slice,row,column",
	} {
		result, want := must(importScan(t, Rig{}, arrayOf(layout, samplesOf(scan)))), *scan
		if !strings.Contains(layout, "c") {
			want.Parts = want.Parts[:2]
		}
		if got := spellAxes(result.Layout.Axes); got != axes || len(result.Sets) != 1+2*strings.Count(layout, "s") ||
			result.Warnings != nil {
			t.Errorf("%s: %d sets with the axes %s, %v", layout, len(result.Sets), got, result.Warnings)
		}
		for i, m := range result.Sets {
			checkScan(t, layout, m, &want, float64(i+1))
		}
	}
	given := must(importScan(t, Rig{Axes: []Axis{Coil, Slice, Column, Row}}, arrayOf("csxy", samplesOf(scan))))
	checkScan(t, "given axes", given.Sets[2], scan, 3)

	whole := arrayOf("cyx", samplesOf(scan))
	pairs := &Array{Shape: append(whole.Shape, 2)}
	for i, re := range whole.Data {
		pairs.Data = append(pairs.Data, re, whole.Imag[i])
	}
	checkScan(t, "pairs", must(importScan(t, Rig{}, pairs)).Sets[0], scan, 1)
}

func TestEveryCentringGivesTheSameScan(t *testing.T) {
	scan := headScan()
	for _, centre := range []Centre{Middle, Corner} {
		for _, origin := range []Centre{Middle, Corner} {
			values := arrayOf("cyx", func(p point) complex128 {
				if centre == Corner {
					p.row, p.column = (p.row+scanHeight/2)%scanHeight, (p.column+scanWidth/2)%scanWidth
				}
				var turns float64
				if origin == Corner { // the picture has moved on by half its size
					turns = float64((p.row-scanHeight/2)*(scanHeight/2))/scanHeight +
						float64((p.column-scanWidth/2)*(scanWidth/2))/scanWidth
				}
				return samplesOf(scan)(p) * cmplx.Rect(1, -2*math.Pi*turns)
			})
			for _, r := range []Rig{{}, {Centre: centre, Origin: origin}} {
				name, result := fmt.Sprint(centre, origin, r.Centre), must(importScan(t, r, values))
				if result.Layout.Centre != centre || result.Layout.Origin != origin || result.Warnings != nil {
					t.Errorf("%s: found %+v, %v", name, result.Layout, result.Warnings)
				}
				checkScan(t, name, result.Sets[0], scan, 1)
			}
		}
	}
}

func TestEveryFormOfMaskGivesTheSameScan(t *testing.T) {
	scan := headScan()
	want, whole := scan.Keep(0.5, 0), arrayOf("cyx", samplesOf(scan))
	marks, row := want.Marks(), make([]bool, scanWidth)
	for x := range row {
		row[x] = marks[x] != 0
	}
	grid := slices.Repeat([][]bool{row}, scanHeight)
	zeros := arrayOf("cyx", func(p point) complex128 { return samplesOf(scan)(p) * complex(float64(marks[p.column]), 0) })
	listed := &Array{Shape: []int{scanCoils, len(want.Sampled)}}
	for coil := range slices.Chunk(want.Parts, 2) {
		listed.Data, listed.Imag = append(listed.Data, coil[0]...), append(listed.Imag, coil[1]...)
	}
	for name, c := range map[string]struct {
		measure.Options
		values *Array
	}{
		"zeros":         {values: zeros},
		"ratio":         {measure.Options{Ratio: 0.5}, whole},
		"grid":          {measure.Options{Mask: grid}, whole},
		"row":           {measure.Options{Mask: [][]bool{row}}, whole},
		"list":          {measure.Options{Mask: slices.Collect(slices.Chunk(row, 1))}, whole},
		"from a corner": {measure.Options{Mask: [][]bool{slices.Concat(row[scanWidth/2:], row[:scanWidth/2])}}, whole},
		"samples alone": {measure.Options{Mask: grid}, listed},
	} {
		checkScan(t, name, must(importScan(t, Rig{Patterns: c.Options}, c.values)).Sets[0], want, 1)
	}
}

func TestGivenMapsAreTakenInAnyOrderOfAxes(t *testing.T) {
	const n = scanWidth * scanHeight
	maps, scan := kspace.RingMaps(scanWidth, scanHeight, scanCoils), samplesOf(headScan())
	noCentre := arrayOf("scyx", func(p point) complex128 { return scan(p) * complex(float64(1-p.column%2), 0) })
	for _, layout := range []string{"cyx", "yx1c", "scyx"} {
		given := arrayOf(layout, func(p point) complex128 {
			i := 2*p.coil*n + p.row*scanWidth + p.column
			return complex128(complex(maps[i], maps[i+n]))
		})
		m := must(importScan(t, Rig{Coils: given}, noCentre)).Sets[1]
		if !slices.Equal(m.Arrays[sensing.CoilsArray].Values, maps) {
			t.Errorf("%s: other maps are stored", layout)
		}
	}
}

func TestScansThatAreNotCoveredAreNamed(t *testing.T) {
	scan := samplesOf(headScan())
	whole := arrayOf("cyx", scan)
	spokes := arrayOf("cyx", func(p point) complex128 { p.row = scanHeight / 2; return scan(p) })
	volume := &Array{Shape: []int{16, scanHeight, scanWidth}}
	for z := range 16 {
		plane := arrayOf("yx", func(p point) complex128 { return scan(p) * complex(math.Exp(-math.Abs(float64(z-8))), 0) })
		volume.Data, volume.Imag = append(volume.Data, plane.Data...), append(volume.Imag, plane.Imag...)
	}
	for want, c := range map[string]struct {
		Rig
		values *Array
	}{
		"non-Cartesian scans are not covered":     {values: spokes},
		"three-dimensional scans are not covered": {values: volume},
		"no usable centre": {values: arrayOf("cyx", func(p point) complex128 {
			return scan(p) * complex(float64(1-p.column%2), 0)
		})},
		"is real":             {values: &Array{Shape: whole.Shape, Data: whole.Data}},
		"zero everywhere":     {values: arrayOf("cyx", func(point) complex128 { return 0 })},
		"NaN":                 {values: arrayOf("yx", func(point) complex128 { return cmplx.NaN() })},
		"names 2 axes":        {Rig: Rig{Axes: []Axis{Row, Column}}},
		"once each":           {Rig: Rig{Axes: []Axis{Row, Row, Coil}}},
		"is not the 37x48":    {Rig: Rig{Width: 48, Height: 37}},
		"give a mask of that": {Rig: Rig{Patterns: measure.Options{Mask: [][]bool{{true, false, true}}}}},
		"give maps of the":    {Rig: Rig{Coils: arrayOf("syx", scan)}},
	} {
		if _, err := importScan(t, c.Rig, cmp.Or(c.values, whole)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	picture := arrayOf("yx", func(p point) complex128 { return cmplx.Rect(2+math.Sin(float64(p.row*p.column)), 1) })
	if got := fmt.Sprint(must(importScan(t, Rig{}, picture)).Warnings); !strings.Contains(got, "may be an image") {
		t.Errorf("a picture is taken with the warnings %s", got)
	}
}
