package rigfile

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
)

// readMarks reads an array, or else a picture.
func readMarks(ctx context.Context, path string, opts arrayfile.Options) (*arrayfile.Array, error) {
	a, err := arrayfile.ReadContext(ctx, path, opts)
	if err != nil {
		img, imageErr := imgio.ReadFile(path, imgio.ReadOptions{Warn: opts.Warn})
		if imageErr != nil {
			return nil, err
		}
		a = &arrayfile.Array{Shape: []int{img.Height, img.Width}, Data: img.Grey().Pix}
	}
	return a, nil
}

// readMask reads a mask of k-space, whose size is not yet known. A list becomes one row.
func readMask(ctx context.Context, path string, warn func(string)) ([][]bool, error) {
	a, err := readMarks(ctx, path, arrayfile.Options{Warn: warn, Matrix: true, Complex: true, Prefer: []string{"mask"}})
	if err != nil {
		return nil, err
	}
	sides, lit, marks := a.Sides(), slices.Max(a.Data), make([]bool, len(a.Data))
	if len(sides) > 2 || lit <= 0 || slices.ContainsFunc(a.Data, func(v float64) bool { return v != 0 && v != lit }) {
		return nil, fmt.Errorf("%s, a %s array, is not a mask: one row or a table, of 0 where nothing is sampled and "+
			"one positive value elsewhere", path, a.Size())
	}
	for i, v := range a.Data {
		marks[i] = v != 0
	}
	width := len(marks)
	if len(sides) == 2 {
		width = sides[1]
	} else if len(a.Shape) == 2 && a.Shape[1] == 1 && strings.EqualFold(filepath.Ext(path), ".npy") {
		width = 1 // as NumPy would broadcast it; text and MATLAB files have no other way to hold a list
	}
	return slices.Collect(slices.Chunk(marks, width)), nil
}
