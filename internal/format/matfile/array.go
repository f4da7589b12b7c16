package matfile

import (
	"bytes"
	"fmt"
	"io"
	"math"

	"github.com/parnes-cs/parnes/internal/format/npy"
)

// Array classes and flags.
const (
	classCell   = 1
	classStruct = 2
	classChar   = 4
	classSparse = 5
	classUint64 = 15 // the last numeric class
	classOpaque = 17
	flagLogical = 0x200
	flagComplex = 0x800
	maxNesting  = 8
	maxElements = math.MaxInt >> 5
)

// An array is a variable whose description has been read, and whose values
// come next in body.
type array struct {
	Variable
	flags uint32
	body  stream
}

func (a *array) class() uint32 { return a.flags & 0xff }

// walkArray visits the array that comes next, or its fields if it is a 1×1
// struct. A field has no name of its own and is given one.
func (s stream) walkArray(field string, depth int, visit func(*array) error) error {
	var tag [8]byte
	if _, err := io.ReadFull(s.r, tag[:]); err != nil {
		return damaged(err)
	}
	if kind := s.order.Uint32(tag[:]); kind != miMatrix {
		return fmt.Errorf("%w: an element of type %d where a variable belongs", ErrMalformed, kind)
	}
	length := int64(s.order.Uint32(tag[4:]))
	if length == 0 {
		return nil
	}
	a := &array{body: stream{io.LimitReader(s.r, length), s.order}}
	err := a.describe()
	if err != nil {
		return err
	}
	if field != "" {
		a.Name = field
	}
	switch {
	case a.Name == "": // MATLAB's private store for objects
	case a.class() == classStruct && a.len() == 1 && depth < maxNesting:
		err = a.walkFields(depth, visit)
	default:
		err = visit(a)
	}
	if err != nil || depth == 0 {
		return err
	}
	if _, err := io.Copy(io.Discard, a.body.r); err != nil {
		return damaged(err)
	}
	return nil
}

func (a *array) describe() error {
	_, flags, err := a.body.element(8)
	if err != nil {
		return err
	}
	if len(flags) != 8 {
		return fmt.Errorf("%w: a variable has no flags", ErrMalformed)
	}
	a.flags = a.body.order.Uint32(flags)
	if a.class() != classOpaque {
		if a.Shape, err = a.body.integers(npy.MaxAxes); err != nil {
			return err
		}
	}
	if a.len() < 0 {
		return fmt.Errorf("%w: impossible shape %v", ErrMalformed, a.Shape)
	}
	_, name, err := a.body.element(maxLabelBytes)
	a.Name, a.Sparse, a.Complex = string(name), a.class() == classSparse, a.flags&flagComplex != 0
	switch class := a.class(); {
	case class == classCell:
		a.Other = "a cell array"
	case class == classStruct:
		a.Other = "a struct array"
	case class == classChar:
		a.Other = "text"
	case class < classSparse || class > classUint64:
		a.Other = "an object, such as a table"
	}
	return err
}

// len returns the number of elements, or -1 if it is absurd.
func (a *array) len() int {
	n := 1
	for _, side := range a.Shape {
		if side > maxElements/max(n, 1) {
			return -1
		}
		n *= side
	}
	return n
}

func (a *array) walkFields(depth int, visit func(*array) error) error {
	width, err := a.body.integers(1)
	if err != nil {
		return err
	}
	_, names, err := a.body.element(maxLabelBytes)
	if err != nil || len(names) == 0 {
		return err
	}
	if len(width) != 1 || width[0] == 0 || len(names)%width[0] != 0 {
		return fmt.Errorf("%w: the field names of %q do not add up", ErrMalformed, a.Name)
	}
	for ; len(names) > 0; names = names[width[0]:] {
		name, _, _ := bytes.Cut(names[:width[0]], []byte{0})
		if err := a.body.walkArray(a.Name+"."+string(name), depth+1, visit); err != nil {
			return err
		}
	}
	return nil
}
