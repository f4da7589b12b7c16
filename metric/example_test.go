package metric_test

import (
	"fmt"
	"log"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/metric"
	"github.com/parnes-cs/parnes/samples"
)

func Example() {
	original, err := samples.Load("text")
	if err != nil {
		log.Fatal(err)
	}
	brighter := imgio.New(original.Width, original.Height, original.Channels, original.Depth)
	for i, v := range original.Pix {
		brighter.Pix[i] = v + 10
	}
	psnr, err := metric.PSNR(original, brighter)
	if err != nil {
		log.Fatal(err)
	}
	ssim, err := metric.SSIM(original, brighter)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f dB, SSIM %.3f\n", psnr, ssim)
	// Output: 28.1 dB, SSIM 0.997
}

func ExampleComparePlanes() {
	original := imgio.NewStack(16, 16, 2, imgio.Uint16, imgio.Frames)
	noisy := imgio.NewStack(16, 16, 2, imgio.Uint16, imgio.Frames)
	noisy.Plane(0)[0], noisy.Plane(1)[0] = 160, 1600

	frames, err := metric.ComparePlanes(original, noisy, metric.Options{Peak: 1000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f and %.0f dB, mean %.0f\n", frames[0].PSNR, frames[1].PSNR, metric.Mean(frames).PSNR)
	// Output: 40 and 20 dB, mean 30
}
