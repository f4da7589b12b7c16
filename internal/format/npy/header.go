// Package npy reads and writes NumPy's .npy arrays as streams.
//
// The header is read on its own, so that a caller can refuse a shape before
// any data is loaded. Memory grows with the data that arrives, never with what
// a header claims. npyio, against which the tests check this package, allocates
// what the header claims, and does not convert between element types.
package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Magic starts every .npy file.
const Magic = "\x93NUMPY"

// MaxAxes is the most axes that an array may have, as in NumPy.
const MaxAxes = 64

const (
	maxHeaderBytes = 1 << 16
	maxElements    = math.MaxInt >> 5 // so that a size in bytes cannot overflow
)

// Every error about a file's content wraps one of these.
var (
	ErrMalformed   = errors.New("damaged NPY array")
	ErrUnsupported = errors.New("unsupported NPY array")
)

// A Header describes the data that follows it.
type Header struct {
	Shape     []int // empty for a scalar
	DType     DType
	Fortran   bool // the first index varies fastest in the file
	BigEndian bool
}

// Len returns the number of elements.
func (h Header) Len() int {
	n := 1
	for _, d := range h.Shape {
		n *= d
	}
	return n
}

// ReadHeader reads exactly the header from r. The shape it returns has no
// negative side, and its size in bytes fits an int.
func ReadHeader(r io.Reader) (Header, error) {
	text, err := readHeaderText(r)
	if err != nil {
		return Header{}, err
	}
	return parseHeader(text)
}

func readHeaderText(r io.Reader) (string, error) {
	var lead [12]byte
	if _, err := io.ReadFull(r, lead[:10]); err != nil {
		return "", cutShort(err, "in its header")
	}
	if string(lead[:6]) != Magic {
		return "", fmt.Errorf("%w: it does not start with NumPy's signature", ErrMalformed)
	}
	switch major := lead[6]; major {
	case 1:
	case 2, 3:
		if _, err := io.ReadFull(r, lead[10:]); err != nil {
			return "", cutShort(err, "in its header")
		}
	default:
		return "", fmt.Errorf("%w: format version %d", ErrUnsupported, major)
	}
	length := binary.LittleEndian.Uint32(lead[8:])
	if length > maxHeaderBytes {
		return "", fmt.Errorf("%w: its header claims %d bytes", ErrMalformed, length)
	}
	text := make([]byte, length)
	if _, err := io.ReadFull(r, text); err != nil {
		return "", cutShort(err, "in its header")
	}
	return string(text), nil
}

// The header is a Python dictionary whose keys may come in any order.
var (
	descrEntry = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|(\[))`)
	orderEntry = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeEntry = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
)

func parseHeader(text string) (Header, error) {
	descr := descrEntry.FindStringSubmatch(text)
	order := orderEntry.FindStringSubmatch(text)
	shape := shapeEntry.FindStringSubmatch(text)
	if descr == nil || order == nil || shape == nil {
		return Header{}, fmt.Errorf("%w: its header lacks the type, order or shape", ErrMalformed)
	}
	if descr[2] != "" {
		return Header{}, fmt.Errorf("%w: it holds records; save one field as a plain array", ErrUnsupported)
	}
	h := Header{Fortran: order[1] == "True"}
	var err error
	if h.DType, h.BigEndian, err = parseDescr(descr[1]); err != nil {
		return Header{}, err
	}
	if h.Shape, err = parseShape(shape[1]); err != nil {
		return Header{}, err
	}
	return h, nil
}

func parseShape(text string) ([]int, error) {
	text = strings.TrimSuffix(strings.TrimSpace(text), ",")
	if text == "" {
		return nil, nil
	}
	if strings.Count(text, ",") >= MaxAxes {
		return nil, fmt.Errorf("%w: it has more than %d axes", ErrUnsupported, MaxAxes)
	}
	var shape []int
	elements := 1
	for field := range strings.SplitSeq(text, ",") {
		// Python 2 wrote long integers with an L.
		side, err := strconv.Atoi(strings.TrimSuffix(strings.TrimSpace(field), "L"))
		if err != nil || side < 0 || side > maxElements/elements {
			return nil, fmt.Errorf("%w: impossible shape %.60q", ErrMalformed, text)
		}
		elements *= max(side, 1)
		shape = append(shape, side)
	}
	return shape, nil
}

// cutShort names an early end of the stream, and passes other errors on.
func cutShort(err error, where string) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("%w: it is cut short %s", ErrMalformed, where)
	}
	return err
}
