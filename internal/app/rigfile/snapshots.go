package rigfile

import (
	"context"
	"fmt"
	"os"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
)

// MaskNames are the usual names of a snapshot camera's masks in a file of several arrays.
var MaskNames = []string{"mask", "masks", "Phi"}

// HoldsPictures reports whether a path names an image file or a folder.
func HoldsPictures(path string) bool {
	info, err := os.Stat(path)
	return IsPicture(path) || err == nil && info.IsDir()
}

// ReadMasks reads a snapshot camera's masks. In pictures of whole numbers, the brightest stands for 1.
func ReadMasks(ctx context.Context, path string, warn func(string)) (*instrument.Array, error) {
	if !HoldsPictures(path) {
		a, err := arrayfile.ReadContext(ctx, path, arrayfile.Options{Matrix: true, Prefer: MaskNames, Warn: warn})
		if err != nil {
			return nil, err
		}
		return &instrument.Array{Shape: a.Shape, Data: a.Data}, nil
	}
	a, depth, err := ReadPages(ctx, path, 0, warn)
	if err != nil {
		return nil, err
	}
	if peak := floats.Max(a.Data); peak > 0 && !depth.IsFloat() {
		for i := range a.Data {
			a.Data[i] /= peak
		}
	}
	return a, nil
}

// ReadPages reads the pages of an image file, or of all in a folder, as pages × height × width.
func ReadPages(ctx context.Context, path string, maxPixels int, warn func(string),
) (a *instrument.Array, depth imgio.Depth, err error) {
	paths := []string{path}
	if !IsPicture(path) {
		if paths, err = picturesIn(path); err != nil {
			return nil, "", err
		}
	}
	for _, path := range paths {
		if err := ctx.Err(); err != nil {
			return nil, "", err
		}
		img, err := readGreyPages(path, maxPixels, warn)
		switch {
		case err != nil:
			return nil, "", err
		case a == nil:
			a, depth = &instrument.Array{Shape: []int{0, img.Height, img.Width}}, img.Depth
		case img.Height != a.Shape[1] || img.Width != a.Shape[2]:
			return nil, "", fmt.Errorf("%s is %d×%d, but %s is %d×%d; the folder must hold pictures of one size",
				path, img.Width, img.Height, paths[0], a.Shape[2], a.Shape[1])
		case len(a.Data)+len(img.Pix) > arrayfile.DefaultMaxValues:
			return nil, "", fmt.Errorf("%s takes the pictures over the limit of %d values; import them in parts",
				path, arrayfile.DefaultMaxValues)
		}
		a.Shape[0], a.Data = a.Shape[0]+img.Channels, append(a.Data, img.Pix...)
	}
	return a, depth, nil
}

// readGreyPages keeps the colours of a picture from being taken for three pages.
func readGreyPages(path string, maxPixels int, warn func(string)) (*imgio.Image, error) {
	if img, err := imgio.ReadFile(path, imgio.ReadOptions{MaxPixels: maxPixels}); err == nil && img.Channels == 3 {
		warn(path + ": a snapshot has one value for each pixel, so the colours were turned grey")
		return img.Grey(), nil
	}
	return imgio.ReadFile(path, imgio.ReadOptions{MaxPixels: maxPixels, Planes: imgio.Frames, Warn: warn})
}
