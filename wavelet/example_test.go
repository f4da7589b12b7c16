package wavelet_test

import (
	"fmt"
	"log"
	"math"

	"github.com/parnes-cs/parnes/wavelet"
)

// A smooth ramp is sparse in any wavelet with two vanishing moments, even at an
// awkward size.
func Example() {
	const width, height = 101, 67
	image := make([]float64, width*height)
	for i := range image {
		image[i] = float64(i%width + 2*(i/width))
	}

	transform, err := wavelet.New("db2", width, height)
	if err != nil {
		log.Fatal(err)
	}
	coefficients := make([]float64, len(image))
	transform.Forward(coefficients, image)
	fmt.Printf("mean %.1f\n", coefficients[0]/math.Sqrt(width*height))

	clear(coefficients[9:])
	transform.Inverse(image, coefficients)
	fmt.Printf("from 9 of %d coefficients, pixel (10, 20) is %.6f\n", len(image), image[20*width+10])
	// Output:
	// mean 116.0
	// from 9 of 6767 coefficients, pixel (10, 20) is 50.000000
}
