package report

import (
	"bytes"
	"image"
	"image/draw"
	"image/jpeg"

	"github.com/disintegration/imaging"
	"github.com/parnes-cs/parnes/imgio"
)

const (
	thumbnailWidth = 192
	detailHeight   = 120
	detailGap      = 4
	// JPEG's own artefacts must stay well below those that are being compared.
	thumbnailQuality = 88
)

// Thumbnail returns a JPEG of img for a sweep's page: the whole picture and,
// since shrinking hides what recovery gets wrong, a magnified detail. The
// original chooses the detail and the brightness, so that all of an image's
// thumbnails match.
func Thumbnail(original, img *imgio.Image) ([]byte, error) {
	if err := checkAlike(original, img); err != nil {
		return nil, err
	}
	original, img = shown(original), shown(img)
	w, bounds := windowOf(original), boundsOf(img)
	z := zoomToFit(bounds, thumbnailWidth, thumbnailWidth)
	if z.reduce > 1 { // whole factors come near the size, and a filter does the rest
		z.reduce = max(z.reduce/2, 1)
	}
	whole := imaging.Fit(render(img, bounds, w, z), thumbnailWidth, thumbnailWidth, imaging.Linear)
	parts := []image.Image{whole}
	if z.magnify == 1 {
		const magnify = 3
		area := busiestArea(original, image.Pt(thumbnailWidth/magnify, detailHeight/magnify))
		parts = append(parts, render(img, area, w, zoom{magnify, 1}))
	}
	var file bytes.Buffer
	err := jpeg.Encode(&file, stack(parts), &jpeg.Options{Quality: thumbnailQuality})
	return file.Bytes(), err
}

// stack centres pictures one under another. It is at least as wide as any of
// them is tall, since the page scales all thumbnails to one width.
func stack(parts []image.Image) *image.RGBA {
	width, height := 0, -detailGap
	for _, p := range parts {
		width = max(width, p.Bounds().Dx(), p.Bounds().Dy())
		height += p.Bounds().Dy() + detailGap
	}
	m := image.NewRGBA(image.Rect(0, 0, width, height))
	draw.Draw(m, m.Rect, image.White, image.Point{}, draw.Src)
	y := 0
	for _, p := range parts {
		draw.Draw(m, p.Bounds().Add(image.Pt((width-p.Bounds().Dx())/2, y)), p, image.Point{}, draw.Src)
		y += p.Bounds().Dy() + detailGap
	}
	return m
}

// busiestArea returns the tile of the given size with the strongest edges.
func busiestArea(img *imgio.Image, size image.Point) image.Rectangle {
	size = image.Pt(min(size.X, img.Width), min(size.Y, img.Height))
	plane := img.Plane(img.Channels / 2) // green, in colour
	best, most := image.Rectangle{Max: size}, 0.0
	for top := 0; top+size.Y <= img.Height; top += size.Y {
		for left := 0; left+size.X <= img.Width; left += size.X {
			sum := 0.0
			for y := top + 1; y < top+size.Y; y++ {
				for i := y*img.Width + left + 1; i < y*img.Width+left+size.X; i++ {
					across, down := plane[i]-plane[i-1], plane[i]-plane[i-img.Width]
					sum += across*across + down*down
				}
			}
			if sum > most {
				best, most = image.Rect(left, top, left+size.X, top+size.Y), sum
			}
		}
	}
	return best
}
