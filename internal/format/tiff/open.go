package tiff

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

// Open reads the description of a file's first full-size page.
func Open(src *io.SectionReader) (*raster.File, error) {
	c, err := openChain(src)
	if err != nil {
		return nil, err
	}
	p, err := c.page(0, false)
	if err != nil {
		return nil, err
	}
	const onlyFirst = "; only the first is used"
	switch {
	case errors.Is(c.broken, raster.ErrTooLarge):
		p.Warnings = append(p.Warnings, fmt.Sprintf("the file has over %d pages", raster.MaxPlanes)+onlyFirst)
	case c.broken != nil:
		p.Warnings = append(p.Warnings, "the file has further pages, some damaged"+onlyFirst)
	case c.count() > 1:
		p.Warnings = append(p.Warnings, raster.AdviseStack(fmt.Sprintf("the file has %d pages", c.count())+onlyFirst))
	case p.unusedSamples() > 0 && p.holdsPlainSamples():
		last := len(p.Warnings) - 1
		p.Warnings[last] = raster.AdviseStack(p.Warnings[last])
	}
	return &p.File, nil
}

// A chain lists the full-size pages of a file, or else its first preview.
type chain struct {
	*container
	offsets []uint64
	// announced is the length of an ImageJ stack, which may have only one directory.
	announced int
	// broken says why the list stops before the end of the file.
	broken error
}

func openChain(src *io.SectionReader) (*chain, error) {
	file, err := newContainer(src)
	if err != nil {
		return nil, err
	}
	first, err := file.directory(file.first)
	if err != nil {
		return nil, err
	}
	if isCameraRaw(first) {
		return nil, raster.Unsupported("camera raw file")
	}
	if first.err != nil {
		return nil, first.err
	}
	c := &chain{container: file, announced: imageJCount(first, "images")}
	if c.broken = c.follow(first); len(c.offsets) == 0 {
		if c.broken != nil && !errors.Is(c.broken, raster.ErrTooLarge) {
			return nil, c.broken
		}
		c.offsets = []uint64{c.first}
	}
	return c, nil
}

// follow goes from each directory to the next, until one repeats.
func (c *chain) follow(d *directory) (err error) {
	seen := map[uint64]bool{}
	for at := c.first; ; {
		if seen[at] = true; !d.isPreview() {
			c.offsets = append(c.offsets, at)
		}
		if at = d.next; at == 0 || seen[at] {
			return nil
		}
		if len(seen) == raster.MaxPlanes {
			return raster.ErrTooManyPlanes
		}
		if d, err = c.directory(at); err != nil {
			return err
		}
	}
}

func (c *chain) count() int { return max(len(c.offsets), c.announced) }

// page describes a page as a picture, or with all its samples as channels.
func (c *chain) page(i int, allSamples bool) (*page, error) {
	d, err := c.directory(c.offsets[i])
	if err != nil {
		return nil, err
	}
	if d.isPreview() && d.has(tagSubIFDs) {
		return nil, raster.Unsupported("TIFF that shows only a preview, such as a camera raw file")
	}
	p, err := newPage(d, allSamples)
	if d.err != nil { // the cause of whatever else looked wrong
		return nil, d.err
	}
	return p, err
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

// imageJCount returns a number that ImageJ has put in the description, or 0.
func imageJCount(first *directory, key string) int {
	d := *first // a damaged description is no reason to refuse the file
	text, _ := d.bytes(tagDescription, 256)
	if !bytes.HasPrefix(text, []byte("ImageJ=")) {
		return 0
	}
	_, text, _ = bytes.Cut(text, []byte("\n"+key+"="))
	text, _, _ = bytes.Cut(text, []byte("\n"))
	n, _ := strconv.Atoi(string(text))
	return n
}
