package tiff

import (
	"fmt"
	"slices"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

// Values of the PhotometricInterpretation tag.
const (
	whiteIsZero       = 0
	blackIsZero       = 1
	rgb               = 2
	paletted          = 3
	separated         = 5
	yCbCr             = 6
	colourFilterArray = 32803
	linearRaw         = 34892
)

// Values of the ExtraSamples tag.
const (
	premultipliedAlpha = 1
	straightAlpha      = 2
)

var unreadColours = map[int]string{
	4: "mask", 8: "CIELAB", 9: "ICC Lab", 10: "ITU Lab", 32844: "LogL", 32845: "LogLuv",
}

// A colourModel says what a pixel's samples mean.
type colourModel struct {
	photometric int
	// colours counts the samples that come before the extra ones.
	colours                 int
	hasAlpha, premultiplied bool
	palette                 raster.Palette
}

func (p *page) readColourModel() error {
	guess := blackIsZero
	if p.samples == 3 || p.samples == 4 {
		guess = rgb
	}
	p.photometric = p.dir.int(tagPhotometric, guess)
	p.colours, p.Channels = 3, 3
	switch p.photometric {
	case whiteIsZero, blackIsZero, paletted:
		p.colours, p.Channels = 1, 1
	case rgb:
	case separated:
		if p.colours = 4; p.dir.int(tagInkSet, 1) != 1 || p.samples < 4 {
			return raster.Unsupported("TIFF with other inks than CMYK")
		}
	case yCbCr:
		whole := slices.Equal(p.dir.list(tagSubsampling, 2), []uint64{1, 1})
		if p.sample.bits != 8 || !whole && (p.compression != jpegCompression || p.interleaved == 1) {
			return raster.Unsupported("TIFF with subsampled or deep YCbCr")
		}
	default:
		return raster.Unsupported("TIFF with " + nameOf(unreadColours, p.photometric) + " colours")
	}
	if p.samples < p.colours {
		return raster.Damaged(fmt.Sprintf("a colour TIFF has %d samples a pixel", p.samples))
	}
	if p.photometric == whiteIsZero {
		p.explainWhiteIsZero()
	}
	if p.sample.format != unsignedFormat && p.photometric != blackIsZero && p.photometric != rgb {
		return raster.Unsupported("TIFF with signed or float samples that are indexed, CMYK or YCbCr")
	}
	if p.allSamples && p.holdsPlainSamples() {
		p.keepAllSamples()
		return nil
	}
	p.readExtraSamples()
	if p.photometric == paletted {
		return p.readPalette()
	}
	return nil
}

// holdsPlainSamples reports whether samples are values, not codes for a colour.
func (p *page) holdsPlainSamples() bool { return p.photometric != paletted && p.photometric != yCbCr }

// explainWhiteIsZero warns about samples of over eight bits, which are usually
// counts. Those of a type that has no black to invert about are kept as they are.
func (p *page) explainWhiteIsZero() {
	const marked = "the file says that zero is white"
	if p.sample.format != unsignedFormat {
		p.photometric = blackIsZero
		p.Warnings = append(p.Warnings,
			marked+", but its signed or float samples are read as stored, not inverted; it may look like a negative")
	} else if p.sample.bits > 8 {
		p.Warnings = append(p.Warnings, fmt.Sprintf(
			"%s, so it is inverted: each stored value v is read as %.0f − v", marked, p.sample.full()))
	}
}

func nameOf(names map[int]string, code int) string {
	if name, ok := names[code]; ok {
		return name
	}
	return fmt.Sprint("type ", code)
}

func (p *page) readExtraSamples() {
	extra := p.samples - p.colours
	if extra == 0 {
		return
	}
	undeclared := 0
	if p.photometric == rgb && extra == 1 {
		undeclared = straightAlpha
	}
	kind := p.dir.int(tagExtraSamples, undeclared)
	p.premultiplied = kind == premultipliedAlpha
	p.hasAlpha = p.premultiplied || kind == straightAlpha
	if unused := p.unusedSamples(); unused > 0 {
		p.Warnings = append(p.Warnings, fmt.Sprintf("the file has %d channels; the last %d are not used", p.samples, unused))
	}
}

func (p *page) unusedSamples() int {
	if p.hasAlpha {
		return p.samples - p.colours - 1
	}
	return p.samples - p.colours
}

func (p *page) readPalette() error {
	if p.sample.bits > 16 {
		return raster.Unsupported("TIFF with a palette of over 16 bits")
	}
	n := 1 << p.sample.bits
	levels := p.dir.list(tagColourMap, 3*n)
	if len(levels) < 3*n || slices.Max(levels) > 0xffff {
		return raster.Damaged("the TIFF's palette is incomplete")
	}
	// Levels have 16 bits, of which a small palette uses the upper half; some
	// old programs use the lower.
	shift := 0
	if p.sample.bits <= 8 && slices.Max(levels) > 255 {
		shift = 8
	}
	p.palette = make(raster.Palette, n)
	for i, level := range levels {
		p.palette[i%n][i/n] = float64(level >> shift)
	}
	p.Channels = p.palette.Channels()
	return nil
}

// interpret turns stored samples into grey or RGB. The planes are those of
// pixels, but for the black of CMYK.
func (p *page) interpret(pixels *raster.Pixels, planes [][]float64) error {
	full := p.sample.full()
	pixels.Premultiplied = p.premultiplied
	switch p.photometric {
	case whiteIsZero:
		for i, v := range pixels.Colour {
			pixels.Colour[i] = full - v
		}
		p.inksOverWhite(pixels)
	case separated:
		raster.InksToRGB(pixels.Colour, planes[3], full)
		p.inksOverWhite(pixels)
	case yCbCr:
		if p.compression == jpegCompression && p.interleaved > 1 {
			break // converted with the JPEG
		}
		for i, y := range planes[0] {
			planes[0][i], planes[1][i], planes[2][i] = raster.FullRange.RGB(y, planes[1][i], planes[2][i])
		}
	case paletted:
		alpha := raster.Pixels{Alpha: pixels.Alpha}
		alpha.SetWhite(full)
		pixels.Opaque = alpha.Opaque
		return p.palette.Apply(pixels.Colour, p.Width*p.Height)
	}
	if p.sample.format == unsignedFormat && p.sample.bits < 32 {
		pixels.SetWhite(full)
	}
	return nil
}

// inksOverWhite takes the paper out of premultiplied inks, which once inverted
// show the picture already laid over white.
func (p *page) inksOverWhite(pixels *raster.Pixels) {
	if !p.premultiplied {
		return
	}
	for i := range pixels.Colour {
		pixels.Colour[i] -= p.sample.full() - pixels.Alpha[i%len(pixels.Alpha)]
	}
}
