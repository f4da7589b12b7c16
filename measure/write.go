package measure

import (
	"archive/zip"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/parnes-cs/parnes/internal/format/atomicfile"
	"github.com/parnes-cs/parnes/internal/format/npy"
)

// The members of a measurement file.
const (
	metaMember     = "meta.json"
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
	archive := zip.NewWriter(w)
	for _, member := range m.members() {
		// Readings are close to random, so compressing them costs time and saves little.
		header := &zip.FileHeader{Name: member.name, Method: zip.Store, Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)}
		header.SetMode(0o644)
		content, err := archive.CreateHeader(header)
		if err != nil {
			return err
		}
		if err := member.write(content); err != nil {
			return err
		}
	}
	return archive.Close()
}

type member struct {
	name  string
	write func(io.Writer) error
}

func (m *Measurements) members() []member {
	members := []member{
		{metaMember, m.writeMeta},
		{readingsMember, m.writeReadings},
		{rowsMember, func(w io.Writer) error { return npy.WritePlanes(w, m.shape(), npy.Int32, m.Rows) }},
	}
	if m.Matrix != nil {
		members = append(members, member{matrixMember, m.writeMatrix})
	}
	return members
}

func (m *Measurements) writeMatrix(w io.Writer) error {
	count, columns := m.Matrix.Dims()
	rows := make([][]float64, count)
	for i := range rows {
		rows[i] = m.Matrix.RawRowView(i)
	}
	return npy.WritePlanes(w, []int{count, columns}, npy.Float64, rows)
}

func (m *Measurements) shape() []int { return []int{m.Channels, len(m.Y[0])} }

func (m *Measurements) writeMeta(w io.Writer) error {
	text, err := encodeMeta(&m.Header)
	if err == nil {
		_, err = w.Write(text)
	}
	return err
}

func (m *Measurements) writeReadings(w io.Writer) error {
	c := m.Converter
	if c.Bits == 0 {
		return npy.WritePlanes(w, m.shape(), npy.Float64, m.Y)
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
