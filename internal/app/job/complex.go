package job

import (
	"io"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/format/cfl"
)

// CFL is the format of BART's arrays. An Output of this format comes with a Header.
const (
	CFL    imgio.Format = "cfl"
	Header Role         = "header"
)

// shown returns the picture of a recovered image, which for a complex one is its magnitude.
func shown(img *imgio.Image) *imgio.Image {
	if img.Planes == imgio.Complex {
		return img.Grey()
	}
	return img
}

// readMagnitude reads the reference of a complex image, which may be real or complex.
func (w *work) readMagnitude() (*imgio.Image, error) {
	img, err := w.readImage(Reference, "")
	if err != nil {
		var again error
		if img, again = w.readImage(Reference, imgio.Complex); again != nil {
			return nil, err
		}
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
