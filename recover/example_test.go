package recover_test

import (
	"context"
	"fmt"
	"log"

	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/metric"
	"github.com/parnes-cs/parnes/recover"
	"github.com/parnes-cs/parnes/samples"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func Example() {
	ctx := context.Background()
	img, err := samples.Load("camera") // or imgio.ReadFile
	check(err)
	m, err := measure.Image(ctx, img, measure.Options{Ratio: 0.25})
	check(err)
	result, err := recover.Image(ctx, m, recover.Options{})
	check(err)
	psnr, err := metric.PSNR(img, result.Image)
	check(err)
	fmt.Printf("%s, %.0f dB\n", result.Status, psnr)
	// Output: converged, 33 dB
}
