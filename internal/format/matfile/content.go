package matfile

import (
	"fmt"

	"github.com/parnes-cs/parnes/internal/format/npy"
)

// Content is the numbers of a variable, each a vector of the type it is stored in.
type Content struct {
	// Values has the first index vary fastest. Of a sparse matrix it has the
	// stored entries, and perhaps spare ones after them.
	Values *npy.Array
	// Rows and Starts are the compressed columns of a sparse matrix, unchecked:
	// column j has the entries from Starts[j] up to Starts[j+1].
	Rows, Starts *npy.Array
}

// load reads parts of at most 8·limit bytes each.
func (a *array) load(limit int) (*Content, error) {
	var c Content
	var err error
	part := func() (*npy.Array, error) { return a.fullValues(limit) }
	if a.Sparse {
		if c.Rows, err = a.body.numbers(limit + 1); err != nil {
			return nil, err
		}
		if c.Starts, err = a.body.numbers(limit + 1); err != nil {
			return nil, err
		}
		part = func() (*npy.Array, error) { return a.sparseValues(c.Starts, limit) }
	}
	if c.Values, err = part(); err != nil || !a.Complex {
		return &c, err
	}
	im, err := part()
	if err != nil {
		return nil, err
	}
	if im.Len() != c.Values.Len() {
		return nil, fmt.Errorf("%w: the real and imaginary parts of %q differ in length", ErrMalformed, a.Name)
	}
	c.Values = npy.Join(c.Values, im)
	return &c, nil
}

func (a *array) fullValues(limit int) (*npy.Array, error) {
	values, err := a.body.numbers(limit)
	if err == nil && values.Len() != a.len() {
		err = fmt.Errorf("%w: %q has %d values for shape %v", ErrMalformed, a.Name, values.Len(), a.Shape)
	}
	return values, err
}

func (a *array) sparseValues(starts *npy.Array, limit int) (*npy.Array, error) {
	kind, data, err := a.body.element(8 * (limit + 1))
	if err != nil {
		return nil, err
	}
	if n := starts.Len(); a.flags&flagLogical != 0 && n > 0 {
		if count := npy.Reals[float64](starts.Slice(0, n-1))[0]; float64(len(data)) == count {
			kind = 2 // MATLAB writes a byte a value here, whatever type the tag names
		}
	}
	return a.body.decode(kind, data)
}
