package measure_test

import (
	"context"
	"fmt"
	"log"

	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/samples"
)

func ExampleImage() {
	img, err := samples.Load("camera")
	if err != nil {
		log.Fatal(err)
	}
	m, err := measure.Image(context.Background(), img, measure.Options{Ratio: 0.1, Noise: 2})
	if err != nil {
		log.Fatal(err)
	}
	count, pixels := m.Dims()
	fmt.Println(count, "of", pixels, m.Sensing, "measurements, noise", m.Noise)
	// Output: 26214 of 262144 dct measurements, noise 2
}
