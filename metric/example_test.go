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
