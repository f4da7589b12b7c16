package job

import (
	"fmt"
	"io"
	"path/filepath"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/format/cfl"
	"github.com/parnes-cs/parnes/measure"
)

// CFL is the format of BART's arrays. An Output of this format comes with a Header.
const (
	CFL    imgio.Format = "cfl"
	Header Role         = "header"
)

// FormatOf is imgio.FormatOf for a job's Output, which may also be CFL.
func FormatOf(path string) (imgio.Format, error) {
	if ext := filepath.Ext(path); ext == ".cfl" || ext == ".CFL" {
		return CFL, nil
	}
	return imgio.FormatOf(path)
}

// show replaces complex pictures by their magnitudes, and returns the image for the Output.
func (w *work) show(p *pictures) *imgio.Image {
	recovered := p.recovered
	if recovered.Planes != imgio.Complex {
		if w.Complex {
			w.warn("--complex has no effect: these are measurements of a real image")
		}
		return recovered
	}
	for _, img := range []**imgio.Image{&p.reference, &p.linear, &p.recovered} {
		if *img != nil {
			*img = (*img).Grey()
		}
	}
	if !w.Complex {
		return p.recovered
	}
	if !recovered.Depth.IsFloat() {
		recovered.Depth = imgio.Float32
	}
	return recovered
}

// readMagnitude reads the reference of a complex image, which may be real or complex.
func (w *work) readMagnitude(m *measure.Measurements) (*imgio.Image, error) {
	img, err := w.readImage(Reference, "")
	if err != nil {
		var again error
		if img, again = w.readImage(Reference, imgio.Complex); again != nil {
			return nil, err
		}
	}
	if img.Width != m.Width || img.Height != m.Height {
		return nil, fmt.Errorf("the reference %s is %d×%d, but the measured image is %d×%d",
			w.Inputs[Reference], img.Width, img.Height, m.Width, m.Height)
	}
	return img.Grey(), nil
}

// writeCFL writes an image as BART's height × width array, with any planes as a third axis.
func (w *work) writeCFL(img *imgio.Image) error {
	shape, n := []int{img.Height, img.Width, img.Channels}, img.Width*img.Height
	if img.Planes == imgio.Complex {
		shape[2] = 1
	}
	values := make([]complex64, n*shape[2])
	for i := range values {
		if values[i] = complex(float32(img.Pix[i%shape[2]*n+i/shape[2]]), 0); img.Planes == imgio.Complex {
			values[i] += complex(0, float32(img.Pix[n+i]))
		}
	}
	if err := w.Write(Output, func(file io.Writer) error { return cfl.WriteValues(file, shape, values) }); err != nil {
		return err
	}
	return w.Write(Header, func(file io.Writer) error { return cfl.WriteShape(file, shape) })
}
