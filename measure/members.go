package measure

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/format/npy"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/compact"
)

func (m *Measurements) readArrays(a archive, maxEntries int, keepCompact bool) (err error) {
	kind := m.kind()
	known := []string{metaMember, resavedMeta, readingsMember}
	if kind.Planewise != nil {
		known = append(known, rowsMember)
	}
	if kind.Uses(sensing.TakesMatrix) {
		known = append(known, matrixMember)
	}
	for _, name := range kind.Arrays {
		known = append(known, name+".npy")
	}
	if err := a.checkOthers(known...); err != nil {
		return err
	}
	if err := m.readSideArrays(a, stackFactor*maxEntries); err != nil {
		return err
	}
	if kind.Planewise == nil {
		m.Y, err = readLists(a, readingsMember, checkEntries(2, stackFactor*maxEntries), m.readReadings)
	} else {
		err = m.readPlanes(a)
	}
	if err == nil && kind.Uses(sensing.TakesMatrix) {
		err = m.readMatrix(a, maxEntries, keepCompact)
	}
	if err != nil {
		return err
	}
	return m.Validate()
}

func (m *Measurements) readPlanes(a archive) (err error) {
	if m.Y, err = readLists(a, readingsMember, m.checkShape(false), m.readReadings); err != nil {
		return err
	}
	if m.Rows, err = readLists(a, rowsMember, m.checkShape(m.Version > 1), npy.ReadInt32s); err != nil {
		return err
	}
	if len(m.Rows) == 1 {
		m.Rows = slices.Repeat(m.Rows, m.Channels)
	}
	return nil
}

// readSideArrays reads those of the kind's arrays that are there.
func (m *Measurements) readSideArrays(a archive, maxEntries int) error {
	for _, name := range m.kind().Arrays {
		if a[name+".npy"] == nil {
			continue
		}
		err := a.readArray(name+".npy", checkEntries(maxAxes, maxEntries), func(r io.Reader, h npy.Header) error {
			if h.DType.IsComplex() {
				return errors.New("it holds complex numbers; store their two parts along an axis")
			}
			array, err := npy.ReadArray(r, h)
			if err != nil {
				return err
			}
			if m.Arrays == nil {
				m.Arrays = map[string]Array{}
			}
			m.Arrays[name] = Array{Shape: h.Shape, Values: npy.Reals[float32](array)}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// checkEntries returns the check of a shape that only the arrays together can confirm.
func checkEntries(axes, limit int) func(shape []int) error {
	return func(shape []int) error {
		if entries := (npy.Header{Shape: shape}).Len(); entries > limit {
			return fmt.Errorf("%w: an array of shape %v is over the limit of %d entries", imgio.ErrTooLarge, shape, limit)
		} else if entries == 0 || len(shape) == 0 || len(shape) > axes {
			return fmt.Errorf("the shape is %v, where 1 to %d axes and some entries are needed", shape, axes)
		}
		return nil
	}
}

// checkShape returns the check of a member of shape channels × m, or just m for one
// channel. If shared is set, one list may stand for all channels.
func (h *Header) checkShape(shared bool) func(shape []int) error {
	return func(shape []int) error {
		if len(shape) == 1 {
			shape = []int{1, shape[0]}
		}
		if len(shape) != 2 || shape[0] != h.Channels && (shape[0] != 1 || !shared) {
			return fmt.Errorf("the shape is %v, not %d channels × measurements", shape, h.Channels)
		}
		return h.checkCount(shape[1])
	}
}

func (m *Measurements) readMatrix(a archive, maxEntries int, keepCompact bool) error {
	return a.readArray(matrixMember, func(shape []int) error {
		if len(shape) != 2 {
			return fmt.Errorf("the shape is %v, not rows × pixels", shape)
		}
		if err := m.checkMatrixShape(shape[0], shape[1], len(m.Y[0])); err != nil {
			return err
		}
		if keepCompact {
			maxEntries *= stackFactor
		}
		if shape[0]*shape[1] > maxEntries {
			return fmt.Errorf("%w: a matrix of %d×%d is over the limit of %d entries",
				imgio.ErrTooLarge, shape[0], shape[1], maxEntries)
		}
		return nil
	}, func(r io.Reader, array npy.Header) error {
		if keepCompact && compact.IsLarge(array.Shape[0], array.Shape[1]) && !array.DType.IsComplex() {
			stored, err := npy.ReadArray(r, array)
			if err == nil {
				b := compact.NewBuilder(array.Shape[0], array.Shape[1])
				b.AddRuns(stored.Runs)
				m.CompactMatrix = b.Matrix()
			}
			return err
		}
		entries, err := npy.ReadFloats(r, array)
		if err == nil {
			m.Matrix = mat.NewDense(array.Shape[0], array.Shape[1], entries)
		}
		return err
	})
}

// readLists reads a member as lists along its last axis.
func readLists[T float64 | int32](a archive, name string, check func([]int) error,
	read func(io.Reader, npy.Header) ([]T, error),
) (lists [][]T, err error) {
	err = a.readArray(name, check, func(r io.Reader, array npy.Header) error {
		values, err := read(r, array)
		lists = slices.Collect(slices.Chunk(values, array.Shape[len(array.Shape)-1]))
		return err
	})
	return lists, err
}

func (h *Header) readReadings(r io.Reader, array npy.Header) ([]float64, error) {
	y, err := npy.ReadFloats(r, array)
	if c := h.Converter; c.Bits != 0 {
		for i, code := range y {
			if code != math.Trunc(code) || code < 0 || code > c.topCode() {
				return nil, fmt.Errorf("%v is not a code of a %d-bit converter", code, c.Bits)
			}
			y[i] = c.reading(code)
		}
	}
	return y, err
}
