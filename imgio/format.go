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
	GIF  Format = "gif"
)

var formatByExtension = map[string]Format{
	".png": PNG, ".jpg": JPEG, ".jpeg": JPEG, ".tif": TIFF, ".tiff": TIFF, ".npy": NPY, ".gif": GIF,
}

var otherExtensions = []string{
	// These are read.
	".apng", ".jpe", ".jfif", ".btf", ".tf8", ".bmp", ".dib", ".webp", ".pbm", ".pgm", ".ppm", ".pnm", ".pam", ".pfm",
	// These are refused by name, which is better than passing over a picture.
	".heic", ".heif", ".avif", ".jxl", ".jp2", ".j2k", ".psd", ".exr", ".dcm", ".fits",
	".dng", ".cr2", ".cr3", ".nef", ".arw", ".orf", ".rw2", ".raf", ".pef",
}

// FormatOf returns the format that the extension of path asks for, in any case.
func FormatOf(path string) (Format, error) {
	if format, ok := formatByExtension[strings.ToLower(filepath.Ext(path))]; ok {
		return format, nil
	}
	return "", fmt.Errorf("cannot write %s: end the name in .png, .tif, .jpg, .gif or .npy", path)
}

// HasImageExtension reports whether path ends, in any case, in an extension of
// a format that ReadFile either reads or refuses by name.
func HasImageExtension(path string) bool {
	ext := strings.ToLower(filepath.Ext(path))
	return formatByExtension[ext] != "" || slices.Contains(otherExtensions, ext)
}
