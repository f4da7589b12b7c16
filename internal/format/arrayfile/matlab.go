package arrayfile

import (
	"github.com/parnes-cs/parnes/internal/format/matfile"
	"github.com/parnes-cs/parnes/internal/format/npy"
)

func listMAT(in *input, opts Options) ([]entry, error) {
	variables, err := matfile.List(in, in.size)
	var entries []entry
	for _, v := range variables {
		open := func() (stored, error) { return openMAT(in, v, opts) }
		entries = append(entries, entry{Variable{v.Name, v.Shape, v.Other}, open})
	}
	return entries, err
}

// openMAT loads a variable at once, as only its values tell their type.
func openMAT(in *input, v matfile.Variable, opts Options) (stored, error) {
	err := checkSize(v.Shape, npy.Uint8, opts)
	if v.Sparse {
		err = checkSparseShape(v.Shape, opts)
	}
	if err != nil {
		return stored{}, err
	}
	c, err := matfile.Read(in, in.size, v.Name, opts.MaxValues)
	switch {
	case err != nil:
		return stored{}, err
	case v.Sparse:
		return fromCompressed(v.Shape, 1, c.Starts, c.Rows, c.Values)
	}
	return inOnePiece(v.Shape, c.Values, true), nil
}
