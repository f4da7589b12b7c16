package recover_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/metric"
	"github.com/parnes-cs/parnes/recover"
)

// blurred averages 3×3 pixels around every second one, along both axes. Its rows
// overlap, so they are not orthonormal.
type blurred struct{ side int }

func (b blurred) Dims() (m, n int) { return b.side * b.side / 4, b.side * b.side }

func (b blurred) each(visit func(reading, pixel int)) {
	for i := range b.side * b.side / 4 {
		for k := range 9 {
			x, y := i%(b.side/2)*2+k%3, i/(b.side/2)*2+k/3
			visit(i, min(y, b.side-1)*b.side+min(x, b.side-1))
		}
	}
}

func (b blurred) Apply(dst, x []float64) { clear(dst); b.each(func(i, j int) { dst[i] += x[j] / 9 }) }

func (b blurred) Adjoint(dst, y []float64) { clear(dst); b.each(func(i, j int) { dst[j] += y[i] / 9 }) }

func ExampleOperator() {
	scene := imgio.New(64, 64, 1, imgio.Uint8)
	for i := range scene.Pix {
		if math.Hypot(float64(i%64-30), float64(i/64-34)) < 20 {
			scene.Pix[i] = 200
		}
	}
	a, y := blurred{64}, make([]float64, 32*32)
	a.Apply(y, scene.Pix)

	psnr := map[recover.Method]float64{}
	for _, method := range []recover.Method{recover.Linear, recover.TV} {
		model := recover.Model{Width: 64, Height: 64, Depth: imgio.Uint8}
		result, err := recover.Operator(context.Background(), a, y, model, recover.Options{Method: method})
		if err != nil {
			log.Fatal(err)
		}
		if psnr[method], err = metric.PSNR(scene, result.Image); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println("tv is sharper:", psnr[recover.TV] > psnr[recover.Linear]+3)
	// Output: tv is sharper: true
}
