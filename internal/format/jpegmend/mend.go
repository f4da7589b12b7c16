// Package jpegmend decodes with image/jpeg the valid files that it would refuse or
// misread, by first rewriting them without loss.
//
// Frames of webcams and Motion JPEG leave out the standard Huffman tables, which
// are put in. And where a scan holds one component that has several blocks in a
// unit, such as the luma of a progressive 4:2:0 file, image/jpeg counts restart
// intervals in units and not in blocks. Such a file's coefficients are read here
// and handed on as one sequential scan.
package jpegmend

import (
	"bytes"
	"fmt"
	"image"
	"image/jpeg"
	"slices"
	"sync"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

// The markers of ITU-T T.81.
const (
	baselineFrame    = 0xc0
	extendedFrame    = 0xc1
	progressiveFrame = 0xc2
	huffmanTables    = 0xc4
	firstRestart     = 0xd0
	startOfImage     = 0xd8
	endOfImage       = 0xd9
	startOfScan      = 0xda
	restartInterval  = 0xdd
)

// These bound the work that a small file can ask for. Each scan may pass over the
// whole picture; encoders write about ten.
const (
	maxScans    = 100
	maxSegments = 1 << 16
)

// Decode decodes a file whose size the caller has checked with jpeg.DecodeConfig.
func Decode(data []byte) (image.Image, error) {
	segments, err := split(data)
	if err != nil {
		return nil, err
	}
	segments = slices.Concat(standardTables(), segments) // the file's own tables replace them
	if miscounted(segments) {
		if segments, err = makeSequential(segments); err != nil {
			return nil, err
		}
	}
	m, err := jpeg.Decode(bytes.NewReader(join(segments)))
	return m, raster.JPEGError(err)
}

// A segment is a marker and what follows it.
type segment struct {
	marker byte
	body   []byte
	// coded is the data after the header of a scan, with its restart markers.
	coded []byte
}

func (s segment) isFrame() bool { return s.marker >= baselineFrame && s.marker <= progressiveFrame }

// split returns the segments between the start and the end of the image.
func split(data []byte) (segments []segment, err error) {
	for scans := 0; ; {
		if data = data[findMarker(data, isSegment):]; len(data) >= 2 && data[1] == endOfImage {
			return segments, nil
		}
		if len(data) < 4 || len(data) < 2+bigEndian(data[2:]) {
			return nil, raster.ErrTruncated
		}
		end := 2 + bigEndian(data[2:])
		if end < 4 {
			return nil, raster.Damaged("a JPEG segment is shorter than its header")
		}
		s := segment{marker: data[1], body: data[4:end]}
		if data = data[end:]; s.marker == startOfScan {
			n := findMarker(data, isSegment)
			s.coded, data, scans = data[:n], data[n:], scans+1
		}
		if segments = append(segments, s); scans > maxScans || len(segments) > maxSegments {
			return nil, raster.Unsupported(fmt.Sprintf("JPEG with over %d scans or %d segments", maxScans, maxSegments))
		}
	}
}

func bigEndian(b []byte) int { return int(b[0])<<8 | int(b[1]) }

// isMarker tells a marker's second byte from that of a coded 0xff, and from padding.
func isMarker(b byte) bool { return b != 0 && b != 0xff }

func isSegment(b byte) bool { return isMarker(b) && (b < firstRestart || b > startOfImage) }

// findMarker returns the index of the first marker that is wanted, or len(data).
func findMarker(data []byte, wanted func(byte) bool) int {
	for at := 0; ; at++ {
		i := bytes.IndexByte(data[at:], 0xff)
		if at += i; i < 0 || at+1 == len(data) {
			return len(data)
		}
		if wanted(data[at+1]) {
			return at
		}
	}
}

func join(segments []segment) []byte {
	data := []byte{0xff, startOfImage}
	for _, s := range segments {
		n := 2 + len(s.body)
		data = append(append(append(data, 0xff, s.marker, byte(n>>8), byte(n)), s.body...), s.coded...)
	}
	return append(data, 0xff, endOfImage)
}

// standardTables returns the Huffman tables of annex K of T.81, which image/jpeg
// writes into every colour file.
var standardTables = sync.OnceValue(func() []segment {
	var file bytes.Buffer
	_ = jpeg.Encode(&file, image.NewRGBA(image.Rect(0, 0, 1, 1)), nil) // a buffer takes every write
	segments, _ := split(file.Bytes())
	return slices.DeleteFunc(segments, func(s segment) bool { return s.marker != huffmanTables })
})

// miscounted reports a scan whose restart markers image/jpeg would look for in
// the wrong places.
func miscounted(segments []segment) bool {
	var f frame
	restarts := false
	for _, s := range segments {
		switch {
		case s.isFrame() && f.components == nil:
			f, _ = parseFrame(s) // image/jpeg reports a bad one
		case s.marker == restartInterval:
			restarts = len(s.body) == 2 && bigEndian(s.body) > 0
		case s.marker == startOfScan && restarts && len(f.components) > 1 && len(s.body) > 1 && s.body[0] == 1:
			if c := f.component(s.body[1]); c != nil && c.across*c.down > 1 {
				return true
			}
		}
	}
	return false
}
