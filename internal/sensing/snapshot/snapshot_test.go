package snapshot

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/kernel/linop/linoptest"
	"github.com/parnes-cs/parnes/internal/kernel/par"
)

// withMasks gives a camera so many masks, which are closed at half of their pixels and grey elsewhere.
func withMasks(c Camera, count int) Camera {
	rng := rand.New(rand.NewPCG(1, 1))
	c.Masks = make([]float32, count*c.Width*c.Height)
	for i := range c.Masks {
		c.Masks[i] = float32(rng.IntN(2)) * (0.5 + rng.Float32()/2)
	}
	return c
}

// formula is the matrix of the package comment.
func formula(c Camera) *mat.Dense {
	n := c.Width * c.Height
	a := mat.NewDense(c.Height*c.SensorWidth(), c.Planes*n, nil)
	for i := range c.Planes * n {
		a.Set(i%n/c.Width*c.SensorWidth()+i%c.Width+i/n*c.Disperse, i, float64(c.Masks[i%len(c.Masks)]))
	}
	return a
}

func TestOperatorEqualsItsMatrix(t *testing.T) {
	team := par.New(0)
	defer team.Close()
	for _, c := range []Camera{
		withMasks(Camera{Width: 19, Height: 17, Planes: 3}, 3),
		withMasks(Camera{Width: 1, Height: 7, Planes: 2}, 4),
		withMasks(Camera{Width: 17, Height: 3, Planes: 5, Disperse: 2}, 1),
		withMasks(Camera{Width: 2, Height: 5, Planes: 3, Disperse: 3}, 3),
	} {
		full, sensor := formula(c), NewSensor(c)
		rows, n := full.Dims()
		var open []float64
		for i := range rows {
			if row := full.RawRowView(i); floats.Norm(row, 2) > 0 {
				open = append(open, floats.ScaleTo(make([]float64, n), 1/floats.Norm(row, 2), row)...)
			}
		}
		a := NewOperator[float64](sensor, team)
		linoptest.Check(t, a, mat.NewDense(len(open)/n, n, open))

		x, exposure, want := linoptest.Random(n, 3), mat.NewVecDense(rows, nil), make([]float64, len(sensor.Gains))
		exposure.MulVec(full, mat.NewVecDense(n, x))
		a.Apply(want, x)
		readings, closed := sensor.Split(c.Expose(x))
		if !floats.EqualApprox(c.Expose(x), exposure.RawVector().Data, 1e-12) || !floats.EqualApprox(readings, want, 1e-12) ||
			len(closed) != rows-len(want) || floats.Norm(closed, 1) != 0 {
			t.Errorf("%d×%d×%d: the exposure is not that of the matrix", c.Width, c.Height, c.Planes)
		}
	}
}

// glow is a scene with slopes, an edge and a slow change from plane to plane.
func glow(c Camera) []float64 {
	pix := make([]float64, c.Planes*c.Width*c.Height)
	for i := range pix {
		x, y, plane := i%c.Width, i/c.Width%c.Height, i/(c.Width*c.Height)
		pix[i] = 60 + 0.4*float64(y) + 3*float64(plane) + float64(100*((x+2*plane)/50%2))
	}
	return pix
}

func TestNoiseIsFoundWithoutClosedPixels(t *testing.T) {
	for _, c := range []Camera{
		withMasks(Camera{Width: 128, Height: 128, Planes: 16}, 16),
		withMasks(Camera{Width: 128, Height: 128, Planes: 12, Disperse: 1}, 1),
	} {
		for _, level := range []float64{0, 5, 40} {
			exposure := c.Expose(glow(c))
			floats.AddScaled(exposure, level, linoptest.Random(len(exposure), 4))
			if got := c.Noise(exposure); !(math.Abs(got-level) <= 1.5+0.1*level) {
				t.Errorf("dispersion %d: noise of %v was taken for %.2f", c.Disperse, level, got)
			}
		}
	}
}

func TestOnlyOtherMasksAreContradicted(t *testing.T) {
	c := withMasks(Camera{Width: 64, Height: 48, Planes: 8}, 8)
	exposure := c.Expose(glow(c))
	if c.Contradicts(exposure) || c.Contradicts(make([]float64, len(exposure))) {
		t.Error("the camera's own exposure, or a dark one, is contradicted")
	}
	if slices.Reverse(exposure); !c.Contradicts(exposure) {
		t.Error("an exposure that is upside down passes")
	}
}

func TestDefocusIsFoundOnlyWhereThereIsSome(t *testing.T) {
	sharp := withMasks(Camera{Width: 96, Height: 64, Planes: 10, Disperse: 2}, 1)
	for _, want := range []float32{0, 0.125, 0.25} {
		soft := sharp
		soft.Masks = blur(blur(sharp.Masks, want, 1, 96), want, 96, 64)
		exposure := soft.Expose(glow(soft))
		floats.AddScaled(exposure, 3, linoptest.Random(len(exposure), 5))
		if masks, got := sharp.Defocus(exposure); got != want || !slices.Equal(masks, soft.Masks) {
			t.Errorf("a blur of %v was taken for %v", want, got)
		}
	}
}

func TestOnlyClippedScenesHaveACeiling(t *testing.T) {
	c := withMasks(Camera{Width: 64, Height: 48, Planes: 8}, 8)
	scene := glow(c)
	free := c.Ceiling(c.Expose(scene))
	for i := range scene {
		scene[i] = min(scene[i], 170)
	}
	if clipped := c.Ceiling(c.Expose(scene)); free != 0 || math.Abs(clipped-170) > 1e-3 {
		t.Errorf("the ceiling is %v, and %v once the scene is clipped at 170", free, clipped)
	}
}
