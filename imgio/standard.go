package imgio

import (
	"bufio"
	"image"
	"image/color"
	"io"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

// standardFile describes a file that a decoder of Go's image package reads.
// The caller may set Channels to 1 for grey that is decoded as RGB.
func standardFile(
	src *io.SectionReader, config image.Config, decode func(io.Reader) (image.Image, error),
) *raster.File {
	f := describeStandard(config)
	f.Decode = func() (*raster.Pixels, error) {
		m, err := decode(bufio.NewReaderSize(whole(src), 32<<10))
		if err != nil {
			return nil, err
		}
		return f.FromImage(m)
	}
	return f
}

// describeStandard gives a colour model its channels and depth.
func describeStandard(config image.Config) *raster.File {
	f := &raster.File{Width: config.Width, Height: config.Height, Channels: 3, Depth: string(Uint8)}
	if palette, ok := config.ColorModel.(color.Palette); ok {
		colours, _ := raster.NewPalette(palette)
		f.Channels = colours.Channels()
		return f
	}
	switch config.ColorModel {
	case color.GrayModel:
		f.Channels = 1
	case color.Gray16Model:
		f.Channels, f.Depth = 1, string(Uint16)
	case color.RGBAModel, color.NRGBAModel, color.YCbCrModel, color.NYCbCrAModel, color.CMYKModel, color.AlphaModel:
	default:
		f.Depth = string(Uint16)
	}
	return f
}
