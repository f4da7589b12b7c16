// Command consumer uses the library as a program in another module would.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/metric"
	"github.com/parnes-cs/parnes/recover"
	"github.com/parnes-cs/parnes/samples"
)

// blurred averages 3×3 pixels around every second one. Its rows are not orthonormal.
type blurred struct{ side int }

func (b blurred) Dims() (m, n int) { return b.side * b.side / 4, b.side * b.side }

func (b blurred) each(visit func(reading, pixel int)) {
	for y := range b.side / 2 {
		for x := range b.side / 2 {
			for k := range 9 {
				visit(y*b.side/2+x, min(2*y+k/3, b.side-1)*b.side+min(2*x+k%3, b.side-1))
			}
		}
	}
}

func (b blurred) Apply(dst, x []float64) { clear(dst); b.each(func(i, j int) { dst[i] += x[j] / 9 }) }

func (b blurred) Adjoint(dst, y []float64) { clear(dst); b.each(func(i, j int) { dst[j] += y[i] / 9 }) }

func main() {
	img, err := samples.Load("camera")
	if err != nil {
		log.Fatal(err)
	}
	a, y := blurred{img.Width}, make([]float64, len(img.Pix)/4)
	a.Apply(y, img.Pix)
	model := recover.Model{Width: img.Width, Height: img.Height, Depth: imgio.Uint8}
	psnr := map[recover.Method]float64{}
	for _, method := range recover.Methods() {
		result, err := recover.Operator(context.Background(), a, y, model, recover.Options{Method: method})
		if err == nil {
			psnr[method], err = metric.PSNR(img, result.Image)
		}
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %.2f dB, %s after %d products\n", method, psnr[method], result.Status, result.Products)
	}
	if min(psnr[recover.TV], psnr[recover.Nonlocal]) <= psnr[recover.Linear] {
		log.Fatal("a prior does not beat linear inversion")
	}
}
