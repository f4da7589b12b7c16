package arrayfile

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/flate"

	"github.com/parnes-cs/parnes/internal/format/npy"
	"github.com/parnes-cs/parnes/internal/kernel/huge"
)

const maxMembers = 1 << 16

var errMoreData = errors.New(
	"more data follows the array, as when numpy.save is called repeatedly on one file; save a single array")

func openNPY(in *input) (stored, error) {
	file := io.NewSectionReader(in, 0, in.size)
	h, err := npy.ReadHeader(file)
	if err != nil {
		return stored{}, err
	}
	start, _ := file.Seek(0, io.SeekCurrent)
	switch have, size := in.size-start, int64(h.DType.Size()); {
	case have > size*int64(h.Len()):
		return stored{}, errMoreData
	case have < size*int64(h.Len()):
		return stored{}, fmt.Errorf("%w: it is cut short after %d of %d values", npy.ErrMalformed, have/size, h.Len())
	}
	return flat(io.NewSectionReader(in, start, in.size-start), h), nil
}

// flat is the array whose values are all that r holds.
func flat(r io.ReaderAt, h npy.Header) stored {
	read := func(first, count int) ([]byte, error) {
		a := npy.Array{DType: h.DType, Data: huge.Make[byte](count * h.DType.Size())}
		if n, err := r.ReadAt(a.Data, int64(first)*int64(h.DType.Size())); n < len(a.Data) {
			return nil, err
		}
		if h.BigEndian {
			a.SwapBytes()
		}
		return a.Data, nil
	}
	return stored{shape: h.Shape, dtype: h.DType, fortran: h.Fortran, read: read, inPieces: true}
}

func listNPZ(in *input, opts Options) ([]entry, error) {
	archive, err := zip.NewReader(in, in.size)
	if err != nil {
		return nil, fmt.Errorf("damaged NPZ archive: %w", err)
	}
	if len(archive.File) > maxMembers {
		return nil, fmt.Errorf("the file holds more than %d variables; save the array on its own", maxMembers)
	}
	archive.RegisterDecompressor(zip.Deflate, flate.NewReader)
	var entries []entry
	members := map[string]*zip.File{}
	for _, f := range archive.File {
		if f.Name == "[Content_Types].xml" || f.Name == "content.xml" {
			return nil, errors.New("this is a spreadsheet workbook; save the sheet as CSV")
		}
		if name, ok := strings.CutSuffix(f.Name, ".npy"); ok {
			e, err := describeMember(name, f)
			if err != nil {
				return nil, fmt.Errorf("member %q: %w", f.Name, err)
			}
			entries, members[name] = append(entries, e), f
		}
	}
	if members["format"] != nil && members["shape"] != nil && members["data"] != nil {
		e, err := scipyMatrix{members, opts}.describe()
		return []entry{e}, err
	}
	return entries, nil
}

func describeMember(name string, f *zip.File) (entry, error) {
	member, err := f.Open()
	if err != nil {
		return entry{}, err
	}
	defer func() { _ = member.Close() }()
	h, err := npy.ReadHeader(member)
	if errors.Is(err, npy.ErrUnsupported) {
		return entry{Variable: Variable{Name: name, Other: "not a plain numeric array"}}, nil
	}
	read := func(int, int) ([]byte, error) {
		a, err := readMember(f, h.Len()*h.DType.Size())
		if err != nil {
			return nil, err
		}
		return a.Data, nil
	}
	open := func() (stored, error) { return stored{shape: h.Shape, dtype: h.DType, read: read}, nil }
	return entry{Variable{Name: name, Shape: h.Shape}, open}, err
}

// readMember reads an array of at most limit bytes.
func readMember(f *zip.File, limit int) (*npy.Array, error) {
	member, err := f.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = member.Close() }()
	h, err := npy.ReadHeader(member)
	if err != nil {
		return nil, err
	}
	if h.Len()*h.DType.Size() > limit {
		return nil, fmt.Errorf("%s is %s, more than the %d bytes allowed", f.Name, sizeText(h.Shape), limit)
	}
	a, err := npy.ReadArray(member, h)
	if err != nil {
		return nil, err
	}
	// Reading on also makes the archive verify its checksum.
	switch _, err := io.ReadFull(member, make([]byte, 1)); {
	case err == nil:
		return nil, errMoreData
	case !errors.Is(err, io.EOF):
		return nil, err
	}
	return a, nil
}
