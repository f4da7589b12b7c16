package raster

import (
	"fmt"
	"image"
	"image/color"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/widen"
)

// NewPalette returns the colours of a standard palette, and their alpha.
func NewPalette(standard color.Palette) (palette Palette, alpha []float64) {
	for _, c := range standard {
		e := color.NRGBAModel.Convert(c).(color.NRGBA)
		palette = append(palette, [3]float64{float64(e.R), float64(e.G), float64(e.B)})
		alpha = append(alpha, float64(e.A))
	}
	return palette, alpha
}

// FromImage returns the samples of m, which a standard decoder made from f.
func (f *File) FromImage(m image.Image) (*Pixels, error) {
	if size := m.Bounds().Size(); size.X != f.Width || size.Y != f.Height {
		return nil, Damaged(fmt.Sprintf("the header says %d×%d and the pixels are %d×%d", f.Width, f.Height, size.X, size.Y))
	}
	switch m := m.(type) {
	case *image.Gray:
		return f.deinterleave(m.Pix, m.Stride, 1, 1, false), nil
	case *image.Gray16:
		return f.deinterleave(m.Pix, m.Stride, 1, 2, false), nil
	case *image.RGBA: // decoders use the premultiplied types only for opaque files
		return f.deinterleave(m.Pix, m.Stride, 4, 1, false), nil
	case *image.RGBA64:
		return f.deinterleave(m.Pix, m.Stride, 4, 2, false), nil
	case *image.NRGBA:
		return f.deinterleave(m.Pix, m.Stride, 4, 1, !m.Opaque()), nil
	case *image.NRGBA64:
		return f.deinterleave(m.Pix, m.Stride, 4, 2, !m.Opaque()), nil
	case *image.Paletted:
		return f.fromPaletted(m)
	case *image.YCbCr:
		return f.FromYCbCr(m, FullRange), nil
	case *image.CMYK:
		return f.fromCMYK(m), nil
	}
	return nil, Unsupported(fmt.Sprintf("pixels of type %T", m))
}

// deinterleave splits pixels of the given number of big-endian samples, the
// last of which is alpha if asked for.
func (f *File) deinterleave(pix []byte, stride, samples, sampleBytes int, alpha bool) *Pixels {
	p := f.NewPixels(alpha)
	step := samples * sampleBytes
	team := par.ForPass(f.Width * f.Height)
	defer team.Close()
	for c, plane := range p.Planes(f.Width * f.Height) {
		if c >= f.Channels || c >= samples {
			c = samples - 1
		}
		team.Do(f.Height, func(_, y int) {
			Widen(plane[y*f.Width:][:f.Width], pix[y*stride+c*sampleBytes:], step, sampleBytes)
		})
	}
	return p
}

// Widen fills dst with big-endian samples of one or two bytes, which lie step bytes apart.
func Widen(dst []float64, src []byte, step, sampleBytes int) {
	switch {
	case step == 1:
		widen.Convert(dst, src[:len(dst)])
	case sampleBytes == 1:
		for x := range dst {
			dst[x] = float64(src[x*step])
		}
	default:
		for x := range dst {
			dst[x] = float64(int(src[x*step])<<8 | int(src[x*step+1]))
		}
	}
}

func (f *File) fromPaletted(m *image.Paletted) (*Pixels, error) {
	palette, alpha := NewPalette(m.Palette)
	p := f.NewPixels(slices.ContainsFunc(alpha, func(a float64) bool { return a < 255 }))
	for y := range f.Height {
		for x, index := range m.Pix[y*m.Stride:][:f.Width] {
			p.Colour[y*f.Width+x] = float64(index)
			if p.Alpha != nil && int(index) < len(alpha) {
				p.Alpha[y*f.Width+x] = alpha[index]
			}
		}
	}
	return p, palette.Apply(p.Colour, f.Width*f.Height)
}

func (f *File) fromCMYK(m *image.CMYK) *Pixels {
	p := f.deinterleave(m.Pix, m.Stride, 4, 1, true)
	InksToRGB(p.Colour, p.Alpha, 255)
	p.Alpha = nil
	return p
}

// InksToRGB turns planes of cyan, magenta and yellow into red, green and blue
// in place, without a colour profile. Full is the value of solid ink.
func InksToRGB(cmy, black []float64, full float64) {
	for ; len(cmy) > 0; cmy = cmy[len(black):] {
		for i, k := range black {
			cmy[i] = Round((full-cmy[i])*(full-k)/full, full)
		}
	}
}

// Round returns the integer from 0 to top that is nearest to v.
func Round(v, top float64) float64 {
	if v <= 0 {
		return 0
	}
	if v >= top {
		return top
	}
	return float64(int64(v + 0.5))
}
