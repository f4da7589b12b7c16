package measure

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/format/npy"
	"github.com/parnes-cs/parnes/internal/sensing"
)

// optionsOf returns options that suit an image of any size.
func optionsOf(kind Sensing) Options {
	if kind == Matrix {
		return Options{Sensing: Matrix, Block: 3, Matrix: mat.NewDense(2, 9, pattern(9, 2, 1).Pix)}
	}
	return Options{Sensing: kind, Seed: 7}
}

// planewiseSensings returns the kinds that measure each plane by fixed rows of a matrix.
func planewiseSensings() []Sensing {
	return sensing.Names[Sensing](func(kind *sensing.Kind) bool { return kind.Planewise != nil && !kind.Adapts })
}

// numbered is a 3×2 image whose pixels are 1 to 6.
var numbered = &imgio.Image{Width: 3, Height: 2, Channels: 1, Depth: imgio.Uint8, Pix: []float64{1, 2, 3, 4, 5, 6}}

func TestGivenPatternsReadWhatTheyShould(t *testing.T) {
	whole := mat.NewDense(2, 6, []float64{0, 1, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1})
	block := mat.NewDense(1, 4, []float64{1, 10, 100, 1000})
	for want, opts := range map[string]Options{
		"[6 2 6]":     {Sensing: Pixels, Rows: []int{5, 1, 5}},
		"[6 4]":       {Sensing: Pixels, Rows: []int{5, 1, 5}, PixelOrder: ByColumns, Ratio: 0.3},
		"[3 4]":       {Sensing: Pixels, Mask: [][]bool{{false, false, true}, {true, false, false}}},
		"[1]":         {Sensing: Pixels, Rows: []int{0}, Ratio: 0.3},
		"[2 21]":      {Sensing: Matrix, Matrix: whole},
		"[4]":         {Sensing: Matrix, Matrix: whole, PixelOrder: ByColumns, Ratio: 0.2},
		"[21 21 2]":   {Sensing: Matrix, Matrix: whole, Rows: []int{1, 1, 0}},
		"[5421 603]":  {Sensing: Matrix, Matrix: block, Block: 2},
		"[5241 63]":   {Sensing: Matrix, Matrix: block, Block: 2, PixelOrder: ByColumns},
		"[-1.732 -1]": {Sensing: Fourier, Mask: [][]bool{{false, true, true}, {false, false, false}}},
	} {
		if got := fmt.Sprintf("%.4g", mustMeasure(t, numbered, opts).Y[0]); got != want {
			t.Errorf("%s: got %s, want %s", opts.Sensing, got, want)
		}
	}
}

func TestColumnOrderIsRowOrderOfTheTranspose(t *testing.T) {
	img := pattern(8, 4, 1)
	transposed := imgio.New(4, 8, 1, imgio.Uint8)
	transposed.Pix = mat.DenseCopyOf(mat.NewDense(4, 8, img.Pix).T()).RawMatrix().Data
	for _, order := range Orders() {
		got := mustMeasure(t, img, Options{Sensing: Walsh, Order: order, PixelOrder: ByColumns, Ratio: 0.7}).Y[0]
		want := mustMeasure(t, transposed, Options{Sensing: Walsh, Order: order, Ratio: 0.7}).Y[0]
		if !mat.EqualApprox(mat.NewVecDense(22, got), mat.NewVecDense(22, want), 1e-12) {
			t.Errorf("%s: got %v, want %v", order, got, want)
		}
	}
}

func TestPrepareChoosesWhatImageDoes(t *testing.T) {
	for _, kind := range planewiseSensings() {
		want := mustMeasure(t, pattern(7, 5, 1), optionsOf(kind))
		got, err := Prepare(7, 5, optionsOf(kind))
		must(t, err)
		must(t, got.Validate())
		if !reflect.DeepEqual(got.Rows, want.Rows) || !reflect.DeepEqual(got.Matrix, want.Matrix) ||
			got.NoiseKnown || got.Peak != 0 {
			t.Errorf("%s: got %+v", kind, got)
		}
	}
}

func TestPatternsThatDoNotFitAreRefused(t *testing.T) {
	ones := func(rows, columns int) *mat.Dense {
		return mat.NewDense(rows, columns, pattern(columns+1, rows, 1).Pix[rows:])
	}
	for want, opts := range map[string]Options{
		"an order is given":    {Order: Zigzag},
		"a block size":         {Sensing: Walsh, Block: 2},
		`unknown order "x"`:    {Sensing: Walsh, Order: "x"},
		"unknown pixel order":  {Sensing: Walsh, PixelOrder: "x"},
		"keep one":             {Sensing: Walsh, Order: Zigzag, Rows: []int{0}},
		"is empty":             {Sensing: Pixels, Rows: []int{}},
		"row 6 is outside":     {Sensing: Pixels, Rows: []int{6}},
		"needs 3 rows":         {Sensing: Pixels, Rows: []int{1}, Ratio: 0.5},
		"2 rows of 3 values":   {Sensing: Pixels, Mask: [][]bool{{true}, {true}}},
		"selects nothing":      {Sensing: Pixels, Mask: [][]bool{make([]bool, 3), make([]bool, 3)}},
		"ifftshift":            {Sensing: Fourier, Mask: [][]bool{make([]bool, 3), {false, true, false}}},
		"needs a matrix":       {Sensing: Matrix},
		"transposed":           {Sensing: Matrix, Matrix: ones(6, 2)},
		"block size to 3":      {Sensing: Matrix, Matrix: ones(2, 9), Block: 2},
		"0 to 1 of the matrix": {Sensing: Matrix, Matrix: ones(2, 6), Rows: []int{2}},
		"largest entry":        {Sensing: Matrix, Matrix: mat.NewDense(1, 6, nil)},
		"is NaN":               {Sensing: Matrix, Matrix: mat.NewDense(1, 1, []float64{math.NaN()}), Block: 1},
	} {
		if _, err := Image(t.Context(), numbered, opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v lacks %q", err, want)
		}
	}
}

func TestInconsistentMatrixFilesAreRefused(t *testing.T) {
	good := encode(t, mustMeasure(t, numbered, optionsOf(Matrix)))
	for want, spoil := range map[string]func(contents){
		"has no matrix.npy":    func(c contents) { delete(c, matrixMember) },
		"matrix of 1 rows":     setArray(t, matrixMember, npy.Uint8, make([]float64, 9)...),
		"and 4 columns":        setArray(t, matrixMember, npy.Uint8, 1, 1, 1, 1),
		"every row in turn":    setArray(t, rowsMember, npy.Int32, 1, 0),
		"blocks of side -3":    editMeta(`"block": 3`, `"block": -3`),
		"walsh sensing cannot": editMeta(`"matrix"`, `"walsh"`),
	} {
		c := unpack(t, good)
		spoil(c)
		if _, err := decode(c.pack(t)); !errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v lacks %q", err, want)
		}
	}
	if _, err := Read(strings.NewReader(string(good)), int64(len(good)),
		ReadOptions{MaxPixels: 17}); !errors.Is(err, imgio.ErrTooLarge) {
		t.Errorf("a matrix of 18 entries gave %v", err)
	}
}
