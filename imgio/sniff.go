package imgio

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/parnes-cs/parnes/internal/format/bmp"
	"github.com/parnes-cs/parnes/internal/format/npy"
	"github.com/parnes-cs/parnes/internal/format/pnm"
	"github.com/parnes-cs/parnes/internal/format/raster"
	"github.com/parnes-cs/parnes/internal/format/tiff"
)

// sniffLen covers every signature.
const sniffLen = 256

// A signature names the files that have one of its marks at an offset.
type signature struct {
	name   string
	offset int
	marks  []string
}

func hasMark(head []byte, offset int, marks ...string) bool {
	for _, mark := range marks {
		if len(head) >= offset+len(mark) && string(head[offset:][:len(mark)]) == mark {
			return true
		}
	}
	return false
}

var unreadFormats = []signature{
	{"AVIF", 4, []string{"ftypavif", "ftypavis"}},
	{"HEIC", 4, []string{"ftyphei", "ftyphev", "ftypmif1", "ftypmsf1"}},
	{"camera raw file", 4, []string{"ftypcrx "}},
	{"camera raw file", 0, []string{
		"II*\x00\x10\x00\x00\x00CR", "IIRO", "IIRS", "MMOR", "IIU\x00", "FUJIFILMCCD-RAW", "FOVb",
	}},
	{"JPEG XL", 0, []string{"\xff\x0a", "\x00\x00\x00\x0cJXL "}},
	{"JPEG 2000", 0, []string{"\x00\x00\x00\x0cjP  ", "\xff\x4f\xff\x51"}},
	{"JPEG XR", 0, []string{"II\xbc\x01"}},
	{"Apple's CgBI variant of PNG", 12, []string{"CgBI"}},
	{"DICOM", 128, []string{"DICM"}},
	{"FITS", 0, []string{"SIMPLE  ="}},
	{"Photoshop document", 0, []string{"8BPS"}},
	{"GIMP document", 0, []string{"gimp xcf"}},
	{"OpenEXR", 0, []string{"\x76\x2f\x31\x01"}},
	{"Radiance HDR", 0, []string{"#?RADIANCE", "#?RGBE"}},
	{"QOI", 0, []string{"qoif"}},
	{"Zeiss CZI", 0, []string{"ZISRAWFILE"}},
	{"Nikon ND2", 0, []string{"\xda\xce\xbe\x0a"}},
	{"SVG", 0, []string{"<svg"}},
}

// Files that are often given in place of an image.
var otherFiles = []signature{
	{"a ZIP archive, perhaps a measurement file", 0, []string{"PK\x03\x04"}},
	{"a PDF document", 0, []string{"%PDF-"}},
	{"a MATLAB file", 0, []string{"MATLAB "}},
	{"an HDF5 file", 0, []string{"\x89HDF"}},
	{"a video", 4, []string{"ftyp"}},
	{"a web page or XML, such as SVG", 0, []string{"<!DOCTYPE", "<!doctype", "<html", "<?xml"}},
	{"a Git LFS pointer; run git lfs pull", 0, []string{"version https://git-lfs"}},
}

// A reader opens the files of one format.
type reader struct {
	picture func(*io.SectionReader) (*raster.File, error)
	// stack is nil if the only planes that are read are a picture's channels.
	stack func(*io.SectionReader, Planes) (raster.Stack, error)
}

func (r reader) openStack(src *io.SectionReader, planes Planes) (raster.Stack, error) {
	if r.stack != nil {
		return r.stack(src, planes)
	}
	f, err := r.picture(src)
	if err == nil && slices.Contains(f.Warnings, animated) {
		err = fmt.Errorf("%w: the frames of an animated PNG or WebP; convert it to a TIFF of several pages", ErrUnsupported)
	}
	return raster.OnePage(f), err
}

func openTIFFStack(src *io.SectionReader, _ Planes) (raster.Stack, error) { return tiff.OpenStack(src) }

// sniff returns the reader for a file that starts with head.
func sniff(head []byte) (reader, error) {
	if len(head) == 0 {
		return reader{}, raster.Damaged("the file is empty")
	}
	for _, s := range unreadFormats {
		if hasMark(head, s.offset, s.marks...) {
			return reader{}, raster.Unsupported(s.name)
		}
	}
	switch {
	case hasMark(head, 0, pngSignature[:4]):
		return reader{picture: openPNG}, nil
	case hasMark(head, 0, "\xff\xd8"):
		return reader{picture: openJPEG}, nil
	case hasMark(head, 0, "II*\x00", "MM\x00*", "II+\x00", "MM\x00+"):
		return reader{tiff.Open, openTIFFStack}, nil
	case hasMark(head, 0, "GIF87a", "GIF89a"):
		return reader{openGIF, openGIFFrames}, nil
	case hasMark(head, 0, "RIFF") && hasMark(head, 8, "WEBP"):
		return reader{picture: openWebP}, nil
	case hasMark(head, 0, npy.Magic):
		return reader{openNPY, openNPYStack}, nil
	case bmp.Is(head):
		return reader{picture: bmp.Open}, nil
	case len(head) > 2 && head[0] == 'P' &&
		strings.IndexByte("1234567fF", head[1]) >= 0 && strings.IndexByte(" \t\r\n#", head[2]) >= 0:
		return reader{picture: pnm.Open}, nil
	}
	for _, s := range otherFiles {
		if hasMark(head, s.offset, s.marks...) {
			return reader{}, fmt.Errorf("%w: it is %s", ErrNotImage, s.name)
		}
	}
	return reader{}, fmt.Errorf("%w: the content is not PNG, JPEG, TIFF, BMP, GIF, WebP, PNM or NPY", ErrNotImage)
}
