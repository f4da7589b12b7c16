package tiff

import (
	"bytes"
	"fmt"
	"io"
	"strconv"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

// Open reads the description of a file's first full-size page.
func Open(src *io.SectionReader) (*raster.File, error) {
	c, err := newContainer(src)
	if err != nil {
		return nil, err
	}
	first, err := c.directory(c.first)
	if err != nil {
		return nil, err
	}
	if isCameraRaw(first) {
		return nil, raster.Unsupported("camera raw file")
	}
	d, warning, err := choosePage(first)
	if err != nil {
		return nil, err
	}
	if d.isPreview() && d.has(tagSubIFDs) {
		return nil, raster.Unsupported("TIFF that shows only a preview, such as a camera raw file")
	}
	p, err := newPage(d)
	if d.err != nil { // the cause of whatever else looked wrong
		return nil, d.err
	}
	if err != nil {
		return nil, err
	}
	if warning != "" {
		p.Warnings = append(p.Warnings, warning)
	}
	return &p.File, nil
}

// isCameraRaw recognises DNG, NEF, ARW and their kin, whose first page is often
// a readable thumbnail.
func isCameraRaw(first *directory) bool {
	isRaw := func(d *directory) bool {
		photometric := d.int(tagPhotometric, blackIsZero)
		return d.has(tagDNGVersion) || photometric == colourFilterArray || photometric == linearRaw
	}
	for _, offset := range first.list(tagSubIFDs, 8) {
		if d, err := first.directory(offset); err == nil && isRaw(d) {
			return true
		}
	}
	return isRaw(first)
}

// isPreview reports a reduced copy or a mask of another page.
func (d *directory) isPreview() bool { return d.int(tagSubfileType, 0)&0b101 != 0 }

// choosePage returns the first page that is not a preview, and a warning if
// there are others.
func choosePage(first *directory) (chosen *directory, warning string, err error) {
	const maxPages = 10_000
	chosen = first
	pages, seen := 0, map[uint64]bool{first.first: true}
	for d := first; ; {
		if !d.isPreview() {
			if pages++; pages == 1 {
				chosen = d
			}
		}
		if d.next == 0 || seen[d.next] {
			break
		}
		if seen[d.next] = true; len(seen) > maxPages {
			return chosen, fmt.Sprintf("the file has over %d pages; only the first is used", maxPages), nil
		}
		if d, err = d.directory(d.next); err != nil && pages == 0 {
			return nil, "", err
		} else if err != nil {
			return chosen, "the file has further pages, some damaged; only the first is used", nil //nolint:nilerr // the page is whole
		}
	}
	if pages = max(pages, imageJSlices(first)); pages > 1 {
		warning = fmt.Sprintf("the file has %d pages; only the first is used", pages)
	}
	return chosen, warning, nil
}

// imageJSlices returns the length of an ImageJ stack, which may have only one directory.
func imageJSlices(first *directory) int {
	d := *first // a damaged description is no reason to refuse the file
	text, _ := d.bytes(tagDescription, 256)
	if !bytes.HasPrefix(text, []byte("ImageJ=")) {
		return 0
	}
	_, text, _ = bytes.Cut(text, []byte("\nimages="))
	text, _, _ = bytes.Cut(text, []byte("\n"))
	n, _ := strconv.Atoi(string(text))
	return n
}
