package arrayfile

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"math"

	"github.com/parnes-cs/parnes/internal/format/npy"
)

// A scipyMatrix is the members that scipy.sparse.save_npz writes, by name.
type scipyMatrix struct {
	members map[string]*zip.File
	opts    Options
}

func (m scipyMatrix) describe() (entry, error) {
	sides, err := m.read("shape")
	if err != nil {
		return entry{}, err
	}
	narrow, err := indices(sides[0], min(sides[0].Len(), npy.MaxAxes), math.MaxInt32)
	if err != nil {
		return entry{}, err
	}
	shape := make([]int, len(narrow))
	for i, side := range narrow {
		shape[i] = int(side)
	}
	if err := checkSparseShape(shape, m.opts); err != nil {
		return entry{}, err
	}
	return entry{Variable{Name: "matrix", Shape: shape}, func() (stored, error) { return m.open(shape) }}, nil
}

func (m scipyMatrix) open(shape []int) (stored, error) {
	layout, err := m.layout()
	if err != nil {
		return stored{}, err
	}
	if axis, ok := map[string]int{"csr": 0, "csc": 1}[layout]; ok {
		parts, err := m.read("indptr", "indices", "data")
		if err != nil {
			return stored{}, err
		}
		return fromCompressed(shape, axis, parts[0], parts[1], parts[2])
	}
	if layout != "coo" {
		return stored{}, fmt.Errorf("the SciPy matrix has the format %.8q; save a.tocsr() instead", layout)
	}
	parts, err := m.read("row", "col", "data")
	if err != nil {
		return stored{}, err
	}
	var at [2][]int32
	for axis := range at {
		if at[axis], err = indices(parts[axis], parts[2].Len(), shape[axis]); err != nil {
			return stored{}, err
		}
	}
	return fromEntries(shape, at[0], at[1], parts[2])
}

// layout returns the text that follows the header of the member "format", in
// bytes or in UTF-32.
func (m scipyMatrix) layout() (string, error) {
	member, err := m.members["format"].Open()
	if err != nil {
		return "", err
	}
	defer func() { _ = member.Close() }()
	content, err := io.ReadAll(io.LimitReader(member, 1<<10))
	text := content[bytes.LastIndexByte(content, '\n')+1:]
	return string(bytes.ReplaceAll(text, []byte{0}, nil)), err
}

func (m scipyMatrix) read(names ...string) ([]*npy.Array, error) {
	arrays := make([]*npy.Array, len(names))
	for i, name := range names {
		if m.members[name] == nil {
			return nil, fmt.Errorf("the SciPy matrix has no %q; save a.tocsr() instead", name)
		}
		var err error
		if arrays[i], err = readMember(m.members[name], 8*m.opts.MaxValues); err != nil {
			return nil, err
		}
	}
	return arrays, nil
}
