package imgio

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// A Format is a kind of file that can be written.
type Format string

// The formats that can be written. A value is also the usual extension.
const (
	PNG  Format = "png"
	JPEG Format = "jpg"
	TIFF Format = "tif"
	NPY  Format = "npy"
)

var formatByExtension = map[string]Format{
	".png": PNG, ".jpg": JPEG, ".jpeg": JPEG, ".tif": TIFF, ".tiff": TIFF, ".npy": NPY,
}

var readOnlyExtensions = []string{
	".apng", ".jpe", ".jfif", ".btf", ".tf8", ".bmp", ".dib", ".gif", ".webp", ".pbm", ".pgm", ".ppm", ".pnm", ".pam", ".pfm",
}

// FormatOf returns the format that the extension of path asks for, in any case.
func FormatOf(path string) (Format, error) {
	if format, ok := formatByExtension[strings.ToLower(filepath.Ext(path))]; ok {
		return format, nil
	}
	return "", fmt.Errorf("cannot write %s: end the name in .png, .tif, .jpg or .npy", path)
}

// HasImageExtension reports whether path ends, in any case, in an extension of
// a format that can be read.
func HasImageExtension(path string) bool {
	ext := strings.ToLower(filepath.Ext(path))
	return formatByExtension[ext] != "" || slices.Contains(readOnlyExtensions, ext)
}
