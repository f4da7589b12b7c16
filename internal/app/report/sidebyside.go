package report

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"math"

	"github.com/parnes-cs/parnes/imgio"
	xfont "golang.org/x/image/font"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
)

// A Comparison is one image before and after sensing, all in the same units.
type Comparison struct {
	// Original is nil if there is none; then no error or score is shown.
	Original, Linear, Recovered *imgio.Image
	Method                      string
	// Peak is what the PSNRs refer to.
	LinearPSNR, PSNR, Peak float64
}

// A panel's longer side is brought between these sizes.
const leastPanel, mostPanel = 256, 1024

type panel struct {
	title, note string
	picture     *image.RGBA
	// scale, if not empty, labels the end of a colour bar that replaces the note.
	scale string
}

// SideBySide draws the original, linear inversion, the recovered image and its
// error in one labelled 8-bit picture.
func SideBySide(c Comparison) (*imgio.Image, error) {
	first := c.Original
	if first == nil {
		first = c.Recovered
	}
	if err := checkAlike(first, c.Linear, c.Recovered); err != nil {
		return nil, err
	}
	w, z := windowOf(shown(first)), zoomToFit(boundsOf(first), leastPanel, mostPanel)
	footer := describe(first, w, z)
	c.Original, c.Linear, c.Recovered = shown(c.Original), shown(c.Linear), shown(c.Recovered)
	show := func(img *imgio.Image) *image.RGBA { return render(img, boundsOf(img), w, z) }
	linear := panel{title: "Linear inversion", picture: show(c.Linear)}
	recovered := panel{title: "Recovered: " + c.Method, picture: show(c.Recovered)}
	if c.Original == nil {
		return compose([]panel{linear, recovered}, footer), nil
	}
	if c.Peak > 0 && (c.Peak != 255 || first.Depth != imgio.Uint8) {
		footer += fmt.Sprintf(", PSNR for a peak of %.6g", c.Peak)
	}
	linear.note, recovered.note = formatPSNR(c.LinearPSNR), formatPSNR(c.PSNR)
	difference := panel{title: "Error", note: "none"}
	var top float64
	if difference.picture, top = errorMap(c.Original, c.Recovered, w, z); top > 0 {
		difference.scale = fmt.Sprintf("≥ %.6g", top)
	}
	original := panel{title: "Original", picture: show(c.Original)}
	return compose([]panel{original, linear, recovered, difference}, footer), nil
}

// checkAlike reports images that are invalid or differ in shape.
func checkAlike(images ...*imgio.Image) error {
	for _, img := range images {
		if err := img.Validate(); err != nil {
			return err
		}
		if boundsOf(img) != boundsOf(images[0]) || img.Channels != images[0].Channels {
			return errors.New("the images to be shown together differ in size or channels")
		}
	}
	return nil
}

// describe says how what is shown differs from the pixels.
func describe(img *imgio.Image, w window, z zoom) string {
	text := fmt.Sprintf("%d×%d", img.Width, img.Height)
	if img.Planes == imgio.Bands || img.Planes == imgio.Frames {
		text += fmt.Sprintf(", number %d of %d %s", img.Channels/2+1, img.Channels, img.Planes)
	}
	if z.magnify > 1 {
		text += fmt.Sprintf(", magnified %d times", z.magnify)
	} else if z.reduce > 1 {
		text += fmt.Sprintf(", reduced to 1/%d", z.reduce)
	}
	if img.Depth != imgio.Uint8 {
		text += fmt.Sprintf(", %s, black %.5g, white %.5g", img.Depth, w.black, w.white)
	}
	return text
}

var (
	ink      = color.RGBA{0x1c, 0x21, 0x28, 0xff}
	faintInk = color.RGBA{0x55, 0x5e, 0x69, 0xff}
	rule     = color.RGBA{0xd0, 0xd7, 0xde, 0xff}
	sans     = font.Font{Typeface: "Liberation", Variant: "Sans"}
)

// A sheet is a picture with text whose size, em, sets all spacing.
type sheet struct {
	*image.RGBA
	face xfont.Face
	em   int
}

// compose lays panels out in a row, or two by two if they are wide.
func compose(panels []panel, footer string) *imgio.Image {
	size := panels[0].picture.Bounds().Size()
	width := max(size.X, leastPanel) // room for the labels
	em := max(width/22, 14)
	gap, header := em*2/3, 2*em
	columns := len(panels)
	if size.X*3 > size.Y*5 {
		columns = 2
	}
	step := image.Pt(width+gap, header+size.Y+gap/2)
	bounds := image.Rect(0, 0, gap+columns*step.X, len(panels)/columns*step.Y+header-gap/2)
	face := font.DefaultCache.Lookup(sans, font.Length(em))
	s := sheet{image.NewRGBA(bounds), face.FontFace(72), em}
	draw.Draw(s, bounds, image.White, image.Point{}, draw.Src)
	for i, p := range panels {
		corner := image.Pt(gap+i%columns*step.X, header+i/columns*step.Y)
		s.place(p.picture, corner)
		s.label(p, corner.X, corner.Y-em/2)
	}
	s.write(footer, gap, bounds.Max.Y-gap, faintInk)
	return fromRGBA(s.RGBA)
}

// place draws a picture in a thin frame, which shows the edge of a white one.
func (s sheet) place(picture *image.RGBA, corner image.Point) {
	at := picture.Bounds().Add(corner)
	draw.Draw(s.RGBA, at.Inset(-1), image.NewUniform(rule), image.Point{}, draw.Src)
	draw.Draw(s.RGBA, at, picture, image.Point{}, draw.Src)
}

func (s sheet) label(p panel, x, baseline int) {
	x = s.write(p.title, x, baseline, ink) + s.em*2/3
	if p.scale == "" {
		s.write(p.note, x, baseline, faintInk)
		return
	}
	x = s.write("0", x, baseline, faintInk) + s.em/3
	size := image.Pt(7*s.em, s.em*3/4)
	s.place(colourBar(size), image.Pt(x, baseline-size.Y))
	s.write(p.scale, x+size.X+s.em/3, baseline, faintInk)
}

// write returns where the text ends.
func (s sheet) write(text string, x, baseline int, c color.Color) int {
	pen := xfont.Drawer{Dst: s.RGBA, Src: image.NewUniform(c), Face: s.face, Dot: fixed.P(x, baseline)}
	pen.DrawString(text)
	return pen.Dot.X.Ceil()
}

func fromRGBA(m *image.RGBA) *imgio.Image {
	img := imgio.New(m.Rect.Dx(), m.Rect.Dy(), 3, imgio.Uint8)
	for c := range img.Channels {
		plane := img.Plane(c)
		for i := range plane {
			plane[i] = float64(m.Pix[4*i+c])
		}
	}
	return img
}

func formatPSNR(psnr float64) string {
	if math.IsInf(psnr, 1) {
		return "exact"
	}
	return fmt.Sprintf("%.2f dB", psnr)
}
