package imgio

import (
	"errors"
	"image"
	"image/color"
	"image/draw"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

// FromImage copies a picture of Go's image package, as Decode would read it from
// a file. Grey colour models and palettes give one channel and the others three.
// Models of eight bits give Uint8 and the others Uint16. Transparency is laid
// over white.
func FromImage(m image.Image, opts ReadOptions) (*Image, error) {
	if m == nil {
		return nil, errors.New("the image is nil")
	}
	size := m.Bounds().Size()
	f := describeStandard(image.Config{ColorModel: m.ColorModel(), Width: size.X, Height: size.Y})
	f.Decode = func() (*raster.Pixels, error) { return f.FromImage(asDecoded(m, Depth(f.Depth))) }
	s, err := newSource(raster.OnePage(f), opts.Planes)
	if err != nil {
		return nil, err
	}
	return s.read(opts)
}

// asDecoded returns m in a form that the standard decoders give.
func asDecoded(m image.Image, depth Depth) image.Image {
	switch m := m.(type) {
	case *image.Gray, *image.Gray16, *image.NRGBA, *image.NRGBA64, *image.Paletted, *image.CMYK:
		return m
	case *image.YCbCr:
		if m.Rect.Min == (image.Point{}) {
			return m
		}
	case *image.RGBA:
		if m.Opaque() {
			return m
		}
	}
	var straight draw.Image
	if depth == Uint8 {
		straight = image.NewNRGBA(m.Bounds())
	} else {
		straight = image.NewNRGBA64(m.Bounds())
	}
	draw.Draw(straight, m.Bounds(), m, m.Bounds().Min, draw.Src)
	return straight
}

// ToImage returns what a PNG file of img would hold, as an [image.Gray],
// [image.Gray16], [image.RGBA] or [image.RGBA64]. So other depths than Uint8 and
// Uint16 are mapped as Encode maps them, and a stack becomes a contact sheet.
func ToImage(img *Image, opts WriteOptions) (image.Image, error) {
	s, err := chooseStorage(img, PNG)
	if err != nil {
		return nil, err
	}
	s = s.asPicture()
	warn(opts.Warn, s.warnings)
	return s.standard(), nil
}

// standard returns a grey or RGB picture that is stored in 8 or 16 unsigned bits.
func (s storage) standard() image.Image {
	bounds := image.Rect(0, 0, s.img.Width, s.img.Height)
	switch grey, deep := s.img.Channels == 1, s.depth == Uint16; {
	case grey && deep:
		m := image.NewGray16(bounds)
		s.pack(m.Pix)
		return m
	case grey:
		m := image.NewGray(bounds)
		s.pack(m.Pix)
		return m
	case deep:
		m := image.NewRGBA64(bounds)
		s.pack(m.Pix)
		return m
	}
	m := image.NewRGBA(bounds)
	s.pack(m.Pix)
	return m
}

// pack fills pix with big-endian samples: grey, or red, green, blue and full alpha.
func (s storage) pack(pix []byte) {
	stride, buf := len(pix)/s.img.Height, s.newRow()
	var rgba []float64
	if s.img.Channels == 3 {
		rgba = make([]float64, 4*s.img.Width)
	}
	for y := range s.img.Height {
		row := s.row(buf, y)
		if rgba != nil {
			for x := range s.img.Width {
				pixel := rgba[4*x:][:4]
				pixel[0], pixel[1], pixel[2], pixel[3] = row[3*x], row[3*x+1], row[3*x+2], float64(color.Opaque.A)
			}
			row = rgba
		}
		packBigEndian(pix[y*stride:][:stride], row)
	}
}
