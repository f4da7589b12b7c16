package samples

import (
	"errors"
	"math"

	"github.com/parnes-cs/parnes/imgio"
)

// video returns 16 frames in which the view drifts over the camera sample, while a disc
// with the cat's face rolls across it.
func video() (*imgio.Image, error) {
	const size, frames, radius, speed = 256, 16, 40.0, 3.5
	scene, sceneErr := photo("camera")
	cat, catErr := photo("chelsea")
	if err := errors.Join(sceneErr, catErr); err != nil {
		return nil, err
	}
	cat = cat.Grey()
	img := imgio.NewStack(size, size, frames, imgio.Uint8, imgio.Frames)
	for frame := range frames {
		t, pix := float64(frame), img.Plane(frame)
		sin, cos := math.Sincos(-speed / 2 * (t - frames/2) / radius)
		for i := range pix {
			x, y := float64(i%size), float64(i/size)
			pix[i] = between(scene, 120+x+1.25*t, 50+y+0.25*t)
			u, v := x-60-speed*t, y-200
			if cover := min(radius-math.Sqrt(u*u+v*v), 1); cover > 0 {
				pix[i] += cover * (between(cat, 245+3*(u*cos-v*sin), 160+3*(u*sin+v*cos)) - pix[i])
			}
		}
	}
	img.Quantise()
	return img, nil
}

// between interpolates a grey image at a point inside it.
func between(img *imgio.Image, x, y float64) float64 {
	left, across := math.Modf(x)
	top, down := math.Modf(y)
	p := img.Pix[int(top)*img.Width+int(left):]
	return (1-down)*((1-across)*p[0]+across*p[1]) + down*((1-across)*p[img.Width]+across*p[img.Width+1])
}
