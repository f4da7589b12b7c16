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

func ExamplePrepare() {
	// An instrument read three pixels of a 4×2 scene.
	m, err := measure.Prepare(4, 2, measure.Options{Sensing: measure.Pixels, Rows: []int{0, 5, 6}})
	if err != nil {
		log.Fatal(err)
	}
	copy(m.Y[0], []float64{0.8, 0.3, 0.4})
	fmt.Println(m.Dims())
	// Output: 3 8
}
