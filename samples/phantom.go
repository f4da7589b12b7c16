package samples

import (
	"math"

	"github.com/parnes-cs/parnes/imgio"
)

// An ellipse adds its level to the pixels inside it. The picture spans −1 to 1
// with y upwards.
type ellipse struct{ level, radiusX, radiusY, x, y, degrees float64 }

// The geometry of Shepp and Logan's head section, at a contrast that shows its
// parts in eight bits.
var head = []ellipse{
	{255, 0.69, 0.92, 0, 0, 0},
	{-204, 0.6624, 0.874, 0, -0.0184, 0},
	{-51, 0.11, 0.31, 0.22, 0, -18},
	{-51, 0.16, 0.41, -0.22, 0, 18},
	{26, 0.21, 0.25, 0, 0.35, 0},
	{26, 0.046, 0.046, 0, 0.1, 0},
	{26, 0.046, 0.046, 0, -0.1, 0},
	{26, 0.046, 0.023, -0.08, -0.605, 0},
	{26, 0.023, 0.023, 0, -0.606, 0},
	{26, 0.023, 0.046, 0.06, -0.605, 0},
}

func phantom() *imgio.Image {
	const size = 256
	img := imgio.New(size, size, 1, imgio.Uint8)
	for _, e := range head {
		sin, cos := math.Sincos(e.degrees * math.Pi / 180)
		for i := range img.Pix {
			x := float64(2*(i%size)+1)/size - 1 - e.x
			y := 1 - float64(2*(i/size)+1)/size - e.y
			if u, v := (x*cos+y*sin)/e.radiusX, (y*cos-x*sin)/e.radiusY; u*u+v*v <= 1 {
				img.Pix[i] += e.level
			}
		}
	}
	return img
}
