package arrayfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/parnes-cs/parnes/internal/format/npy"
)

// A Source is one array of an open file. It is not safe for concurrent use.
type Source struct {
	// Name is that of the variable, if the file has variables.
	Name string
	// Shape is as the program that wrote the file shows it.
	Shape []int
	// DType is the type the values are stored in.
	DType npy.DType
	// BART says that the axes have the meanings that BART gives them.
	BART bool

	stored
	file string
	in   *input
	opts Options
}

// stored is an array as its format keeps it.
type stored struct {
	shape   []int
	dtype   npy.DType
	fortran bool // the first index varies fastest
	// read returns count little-endian elements from the first on, in the
	// file's order. Unless it is inPieces, it is only asked for all of them.
	read     func(first, count int) ([]byte, error)
	inPieces bool // it reads any run of whole slices along the slowest axis
	sparse   *Sparse
	names    []string
	comment  string
}

// inOnePiece is the array whose values, in the file's order, are loaded already.
func inOnePiece(shape []int, values *npy.Array, fortran bool) stored {
	size := values.DType.Size()
	read := func(first, count int) ([]byte, error) { return values.Data[first*size:][:count*size], nil }
	return stored{shape: shape, dtype: values.DType, fortran: fortran, read: read, inPieces: true}
}

// Open finds the array at path, as ReadContext does, and reads as little of it
// as the format allows. ctx also governs later reads.
func Open(ctx context.Context, path string, opts Options) (*Source, error) {
	file, part := splitPath(path)
	opts.part = part
	if warn := opts.Warn; warn != nil {
		opts.Warn = func(note string) { warn(file + ": " + note) }
	}
	in, err := openInput(ctx, file)
	if err != nil {
		return nil, fault(ctx, file, err)
	}
	s, err := newSource(in, opts)
	if err != nil {
		in.close()
		return nil, fault(ctx, file, err)
	}
	s.file = file
	return s, nil
}

func newSource(in *input, opts Options) (*Source, error) {
	opts.MaxValues = cmp.Or(opts.MaxValues, DefaultMaxValues)
	if opts.Warn == nil {
		opts.Warn = func(string) {}
	}
	if in.size == 0 {
		return nil, errors.New("the file is empty")
	}
	s := &Source{in: in, opts: opts, BART: in.bartShape != nil}
	if err := s.find(); err != nil {
		return nil, err
	}
	if elements(s.shape) == 0 {
		return nil, fmt.Errorf("the array is empty (%s)", sizeText(s.shape))
	}
	if s.opts.Column != "" {
		if err := s.pickColumn(s.opts.Column); err != nil {
			return nil, err
		}
	}
	s.Shape, s.DType = s.shape, s.dtype
	return s, nil
}

func (s *Source) find() error {
	entries, named, err := s.in.entries(s.opts)
	switch {
	case err != nil:
		return err
	case named:
		e, err := choose(entries, s.opts)
		if err == nil {
			s.Name = e.Name
			s.stored, err = e.open()
		}
		return err
	case s.opts.Variable != "":
		return fmt.Errorf("only NPZ, MATLAB and HDF5 files have variables, so there is no %q; pick a column instead",
			s.opts.Variable)
	}
	s.opts.Column = cmp.Or(s.opts.Column, s.opts.part)
	switch s.in.format() {
	case npyFormat:
		s.stored, err = openNPY(s.in)
	case bartFormat:
		s.stored = flat(s.in, npy.Header{Shape: s.in.bartShape, DType: npy.Complex64, Fortran: true})
	default:
		s.stored, err = openText(s.in, s.opts)
		s.opts.Column = ""
	}
	return err
}

func (s *Source) pickColumn(choice string) error {
	if len(s.shape) == 1 {
		s.shape = []int{s.shape[0], 1}
	}
	c, err := columnIndex(s.shape, choice)
	if err != nil {
		return err
	}
	column, err := s.slice(1, c)
	if err == nil {
		s.stored = inOnePiece([]int{s.shape[0], 1}, column, false)
	}
	return err
}

// Close releases the file. Arrays already read stay valid.
func (s *Source) Close() { s.in.close() }

// All returns the whole array in the type it is stored in.
func (s *Source) All() (*npy.Array, error) { return s.checked(s.all()) }

// Slice returns the part with the given index along an axis, which the result
// lacks. Only that part is read if the axis is the one that varies slowest in
// an NPY, HDF5 or BART file: the first, or the last for BART and MATLAB.
// Otherwise the whole array is read once and kept.
func (s *Source) Slice(axis, index int) (*npy.Array, error) {
	a, err := s.slice(axis, index)
	if err == nil {
		if a, err = check(a, s.opts); err != nil {
			err = fmt.Errorf("in slice %d, %w", index+1, err)
		}
	}
	if err != nil {
		return nil, fault(s.in.ctx, s.file, err)
	}
	return a, nil
}

// Floats returns the whole array as ReadContext does.
func (s *Source) Floats() (*Array, error) {
	a := &Array{Shape: s.Shape, Names: s.names, Comment: s.comment}
	if s.sparse != nil && s.opts.Sparse {
		if err := s.sparse.check(s.opts); err != nil {
			return nil, fault(s.in.ctx, s.file, err)
		}
		a.Sparse = s.sparse
		return a, nil
	}
	if err := checkSize(s.Shape, npy.Float64, s.opts); err != nil {
		return nil, fault(s.in.ctx, s.file, err)
	}
	values, err := s.All()
	if err != nil {
		return nil, err
	}
	a.Data, a.Imag = values.Parts()
	return a, nil
}

func (s *Source) checked(a *npy.Array, err error) (*npy.Array, error) {
	if err == nil {
		a, err = check(a, s.opts)
	}
	if err != nil {
		return nil, fault(s.in.ctx, s.file, err)
	}
	return a, nil
}

func (s *Source) all() (*npy.Array, error) { return s.load(s.shape, 0) }

func (s *Source) slice(axis, index int) (*npy.Array, error) {
	if axis < 0 || axis >= len(s.shape) || index < 0 || index >= s.shape[axis] {
		return nil, fmt.Errorf("the %s array has no slice %d along axis %d", sizeText(s.shape), index+1, axis+1)
	}
	slower := s.shape[:axis]
	if s.fortran {
		slower = s.shape[axis+1:]
	}
	if s.inPieces && elements(slower) == 1 {
		shape := slices.Delete(slices.Clone(s.shape), axis, axis+1)
		return s.load(shape, index*elements(shape))
	}
	whole, err := s.all()
	if err != nil {
		return nil, err
	}
	s.stored = inOnePiece(s.shape, whole, false)
	return whole.Slice(axis, index), nil
}

// load reads the run of elements from the first on that fills shape.
func (s *Source) load(shape []int, first int) (*npy.Array, error) {
	if err := checkSize(shape, s.dtype, s.opts); err != nil {
		return nil, err
	}
	data, err := s.read(first, elements(shape))
	if err != nil {
		return nil, err
	}
	a := &npy.Array{Shape: shape, DType: s.dtype, Data: data}
	if s.fortran {
		a = a.FromFortran()
	}
	return a, nil
}
