package imgio

import (
	"image"
	"image/jpeg"
	"io"
)

const jpegQuality = 95

func writeJPEG(w io.Writer, s storage) error {
	bounds := image.Rect(0, 0, s.img.Width, s.img.Height)
	options := &jpeg.Options{Quality: jpegQuality}
	buf := s.newRow()
	if s.img.Channels == 1 {
		m := image.NewGray(bounds)
		for y := range s.img.Height {
			for x, v := range s.row(buf, y) {
				m.Pix[y*m.Stride+x] = uint8(v)
			}
		}
		return jpeg.Encode(w, m, options)
	}
	m := image.NewRGBA(bounds)
	for y := range s.img.Height {
		row := s.row(buf, y)
		for x := range s.img.Width {
			pixel := m.Pix[y*m.Stride+4*x:][:4]
			pixel[0], pixel[1], pixel[2], pixel[3] = uint8(row[3*x]), uint8(row[3*x+1]), uint8(row[3*x+2]), 255
		}
	}
	return jpeg.Encode(w, m, options)
}
