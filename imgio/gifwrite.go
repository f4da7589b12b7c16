package imgio

import (
	"image"
	"image/color"
	"image/gif"
	"io"
)

// gifDelay is the time that a frame is shown, in hundredths of a second.
const gifDelay = 10

// writeGIF writes grey planes exactly, as the frames of a loop. A colour picture
// is dithered to a fixed palette.
func writeGIF(w io.Writer, s storage) error {
	if s.img.isColour() {
		return gif.Encode(w, s.standard(), nil)
	}
	greys := make(color.Palette, 256)
	for i := range greys {
		greys[i] = color.Gray{Y: uint8(i)}
	}
	animation := &gif.GIF{Config: image.Config{ColorModel: greys, Width: s.img.Width, Height: s.img.Height}}
	for c := range s.img.Channels {
		frame := image.NewPaletted(image.Rect(0, 0, s.img.Width, s.img.Height), greys)
		s.plane(c).pack(frame.Pix)
		animation.Image, animation.Delay = append(animation.Image, frame), append(animation.Delay, gifDelay)
	}
	return gif.EncodeAll(w, animation)
}
