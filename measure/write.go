package measure

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/parnes-cs/parnes/internal/format/atomicfile"
	"github.com/parnes-cs/parnes/internal/format/npy"
	"github.com/parnes-cs/parnes/internal/format/npz"
	"github.com/parnes-cs/parnes/internal/kernel/widen"
	"github.com/parnes-cs/parnes/internal/sensing/compact"
)

// The members of a measurement file.
const (
	metaMember     = "meta.json"
	resavedMeta    = "meta.json.npy" // what NumPy makes of it in saving a loaded file again
	readingsMember = "y.npy"
	rowsMember     = "rows.npy"
	matrixMember   = "matrix.npy"
)

// WriteFile writes m to path. The file appears whole or not at all.
func WriteFile(path string, m *Measurements) error {
	return atomicfile.Write(path, func(w io.Writer) error { return Write(w, m) })
}

// Write writes m as a NumPy .npz archive. Equal measurements give equal bytes.
func Write(w io.Writer, m *Measurements) error {
	if err := m.Validate(); err != nil {
		return fmt.Errorf("inconsistent measurements: %w", err)
	}
	return npz.Write(w, m.members()...)
}

func (m *Measurements) members() []npz.Member {
	members := []npz.Member{{Name: metaMember, Write: m.writeMeta}, {Name: readingsMember, Write: m.writeReadings}}
	if m.Rows != nil {
		members = append(members, npz.Member{Name: rowsMember, Write: m.writeRows})
	}
	if m.hasMatrix() {
		members = append(members, npz.Member{Name: matrixMember, Write: narrowest(m.matrix()).Write})
	}
	for _, name := range slices.Sorted(maps.Keys(m.Arrays)) {
		members = append(members, npz.Member{Name: name + ".npy", Write: m.Arrays[name].write})
	}
	return members
}

// writeRows stores only once, in version 2, the rows that all channels share.
func (m *Measurements) writeRows(w io.Writer) error {
	rows := m.Rows
	if m.version() > 1 && !slices.ContainsFunc(rows, func(r []int32) bool { return !slices.Equal(r, rows[0]) }) {
		rows = rows[:1]
	}
	return npy.WritePlanes(w, []int{len(rows), len(rows[0])}, npy.Int32, rows)
}

// write stores an array as bytes if they hold it exactly, as they do a mask.
func (a Array) write(w io.Writer) error {
	if slices.ContainsFunc(a.Values, func(v float32) bool { return v < 0 || v > 255 || v != float32(uint8(v)) }) {
		return npy.FromValues(a.Shape, a.Values).Write(w)
	}
	small := make([]uint8, len(a.Values))
	for i, v := range a.Values {
		small[i] = uint8(v)
	}
	return npy.FromValues(a.Shape, small).Write(w)
}

// narrowest returns a large matrix in the smallest type that holds it. A small one stays in
// float64, in which a user's arithmetic cannot overflow.
func narrowest(a *compact.Matrix) *npy.Array {
	rows, columns := a.Dims()
	if !compact.IsLarge(rows, columns) {
		return npy.FromValues([]int{rows, columns}, a.Floats())
	}
	a = a.Narrow()
	return cmp.Or(kept[uint8](a), kept[int8](a), kept[uint16](a), kept[int16](a), kept[float32](a), kept[float64](a))
}

// kept returns the entries of a, or nil unless it keeps them as N.
func kept[N widen.Number](a *compact.Matrix) *npy.Array {
	entries, ok := compact.Entries[N](a)
	if !ok {
		return nil
	}
	rows, columns := a.Dims()
	return npy.FromValues([]int{rows, columns}, entries)
}

func (m *Measurements) shape() []int { return []int{len(m.Y), len(m.Y[0])} }

func (m *Measurements) writeMeta(w io.Writer) error {
	text, err := encodeMeta(&m.Header, m.version())
	if err == nil {
		_, err = w.Write(text)
	}
	return err
}

// readingType halves a file of version 2 whose readings have only single precision.
func (m *Measurements) readingType() npy.DType {
	rounded := func(v float64) bool { return v != float64(float32(v)) }
	if m.version() == 1 || slices.ContainsFunc(m.Y, func(y []float64) bool { return slices.ContainsFunc(y, rounded) }) {
		return npy.Float64
	}
	return npy.Float32
}

func (m *Measurements) writeReadings(w io.Writer) error {
	c := m.Converter
	if c.Bits == 0 {
		return npy.WritePlanes(w, m.shape(), m.readingType(), m.Y)
	}
	codes := slices.Concat(m.Y...)
	for i, reading := range codes {
		if codes[i] = c.code(reading); c.reading(codes[i]) != reading {
			return fmt.Errorf("no code of the converter stands for the reading %v; clear Converter to store it", reading)
		}
	}
	dtype := npy.Uint32
	if c.Bits <= 8 {
		dtype = npy.Uint8
	} else if c.Bits <= 16 {
		dtype = npy.Uint16
	}
	return npy.Write(w, m.shape(), dtype, codes)
}
