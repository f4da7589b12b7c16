package arrayfile

import (
	"bytes"
	"errors"

	"github.com/parnes-cs/parnes/internal/format/npy"
	"github.com/parnes-cs/parnes/internal/format/texttable"
)

const maxTextBytes = 1 << 30

// foreign names binary files that people take for tables, by how they start.
var foreign = []struct{ magic, advice string }{
	{"\xd0\xcf\x11\xe0", "this is an Excel workbook; save the sheet as CSV"},
	{"\x0e\x03\x13\x01", "this is an HDF4 file; convert it with h4toh5"},
	{"\x1f\x8b", "this file is compressed with gzip; unpack it first"},
	{"TDSm", "this is a LabVIEW TDMS file; export the channel as CSV"},
	{"\x89PNG", "this is a PNG image, not a file of numbers"},
	{"\xff\xd8\xff", "this is a JPEG image, not a file of numbers"},
}

var errBinary = errors.New(
	"this is not an NPY, NPZ, MATLAB, HDF5 or text file; if it is a version 4 MAT-file, save it again with -v7")

// checkText refuses a file by its start, before the rest is read.
func checkText(start []byte) error {
	for _, f := range foreign {
		if bytes.HasPrefix(start, []byte(f.magic)) {
			return errors.New(f.advice)
		}
	}
	if texttable.IsBinary(start) {
		return errBinary
	}
	return nil
}

func openText(in *input, opts Options) (stored, error) {
	start := make([]byte, min(in.size, 1<<12))
	if n, err := in.ReadAt(start, 0); n < len(start) {
		return stored{}, err
	}
	if err := checkText(start); err != nil {
		return stored{}, err
	}
	if in.size > maxTextBytes {
		return stored{}, errors.New("a text table may have 1 GiB at most; save it as NPY or MAT")
	}
	raw := make([]byte, in.size)
	if n, err := in.ReadAt(raw, 0); n < len(raw) {
		return stored{}, err
	}
	// One enormous line keeps the parser from its context for seconds.
	t, err := unlessCancelled(in.ctx, func() (*texttable.Table, error) {
		return texttable.Parse(in.ctx, raw, texttable.Options{Column: opts.Column, Matrix: opts.Matrix, NaN: opts.NaN})
	})
	if errors.Is(err, texttable.ErrBinary) {
		err = errBinary
	}
	if err != nil {
		return stored{}, err
	}
	for _, note := range t.Notes {
		opts.Warn(note)
	}
	values := npy.FromValues(nil, t.Data)
	if t.Imag != nil {
		values = npy.Join(values, npy.FromValues(nil, t.Imag))
	}
	s := inOnePiece([]int{t.Rows, t.Columns}, values, false)
	s.names, s.comment = t.Names, t.Comment
	return s, nil
}
