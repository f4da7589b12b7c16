package arrayfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/dustin/go-humanize"

	"github.com/parnes-cs/parnes/internal/format/npy"
)

var errComplex = errors.New("the array holds complex numbers where real ones are needed")

func checkSize(shape []int, t npy.DType, opts Options) error {
	if most := int(8 * uint64(opts.MaxValues) / uint64(t.Size())); elements(shape) > most {
		return fmt.Errorf("the array is %s, more than the %s values (%s) allowed at once; save a part of it",
			sizeText(shape), humanize.Comma(int64(most)), humanize.IBytes(8*uint64(opts.MaxValues)))
	}
	return nil
}

func columnIndex(shape []int, choice string) (int, error) {
	if len(shape) != 2 {
		return 0, fmt.Errorf("the array is %s, not a table, so it has no column %q", sizeText(shape), choice)
	}
	c, err := strconv.Atoi(choice)
	if err != nil || c < 1 || c > shape[1] {
		return 0, fmt.Errorf("there is no column %q: they are numbered from 1 to %d", choice, shape[1])
	}
	return c - 1, nil
}

// check returns a if opts allow its values. Where real numbers are needed, it
// takes complex ones with no imaginary part, since BART has no other type.
func check(a *npy.Array, opts Options) (*npy.Array, error) {
	if a.DType.IsInteger() || a.DType == npy.Bool {
		return a, nil
	}
	if a.DType.IsComplex() && !opts.Complex {
		re, im := a.Parts()
		if slices.ContainsFunc(im, func(v float64) bool { return v != 0 }) {
			return nil, errComplex
		}
		a = npy.FromValues(a.Shape, re)
	}
	for at, run := range a.Runs {
		if i := firstFault(run, opts); i >= 0 {
			if at += i; a.DType.IsComplex() {
				at /= 2
			}
			return nil, notFinite(position(a.Shape, at), run[i])
		}
	}
	return a, nil
}

// firstFault returns the index of the first value that opts do not allow, or -1.
func firstFault(values []float64, opts Options) int {
	for i, v := range values {
		if !(math.Abs(v) <= math.MaxFloat64) && (!opts.NaN || !math.IsNaN(v)) {
			return i
		}
	}
	return -1
}

func notFinite(where string, v float64) error {
	return fmt.Errorf("%s (counting from 1) is %v, not a finite number", where, v)
}

func position(shape []int, i int) string {
	if len(shape) == 2 && min(shape[0], shape[1]) > 1 {
		return fmt.Sprintf("row %d, column %d", i/shape[1]+1, i%shape[1]+1)
	}
	return fmt.Sprintf("value %d", i+1)
}
