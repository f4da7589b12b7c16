package imgio

import (
	"image"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

const animated = "the image is animated; only its first frame is used"

// onCanvas describes a frame that lies at a corner of a clear canvas.
func onCanvas(frame *raster.File, corner, canvas image.Point) (*raster.File, error) {
	if frame.Width == canvas.X && frame.Height == canvas.Y && corner == (image.Point{}) {
		return frame, nil
	}
	if frame.Width == 0 || frame.Height == 0 || corner.X+frame.Width > canvas.X || corner.Y+frame.Height > canvas.Y {
		return nil, raster.Damaged("its first frame is empty or outside the picture")
	}
	f := *frame
	f.Width, f.Height = canvas.X, canvas.Y
	f.Decode = func() (*raster.Pixels, error) {
		inner, err := frame.Decode()
		if err != nil {
			return nil, err
		}
		if inner.Alpha == nil {
			inner.Alpha = make([]float64, frame.Width*frame.Height)
			for i := range inner.Alpha {
				inner.Alpha[i] = 255
			}
		}
		pixels := f.NewPixels(true)
		planes := pixels.Planes(f.Width * f.Height)
		for c, plane := range inner.Planes(frame.Width * frame.Height) {
			for y := range frame.Height {
				copy(planes[c][(corner.Y+y)*f.Width+corner.X:], plane[y*frame.Width:][:frame.Width])
			}
		}
		return pixels, nil
	}
	return &f, nil
}
