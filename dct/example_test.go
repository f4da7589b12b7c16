package dct_test

import (
	"fmt"
	"log"

	"github.com/parnes-cs/parnes/dct"
)

func ExamplePlan() {
	plan, err := dct.NewPlan[float64](4)
	if err != nil {
		log.Fatal(err)
	}
	x := []float64{4, 3, 5, 10}
	plan.Forward(x, x)
	fmt.Printf("%.3f\n", x)
	plan.Inverse(x, x)
	fmt.Printf("%.3f\n", x)
	// Output:
	// [11.000 -4.461 3.000 -0.317]
	// [4.000 3.000 5.000 10.000]
}

// Keeping only the first row of coefficients averages each column.
func ExamplePlan2D() {
	const width, height = 3, 2
	plan, err := dct.NewPlan2D[float32](width, height)
	if err != nil {
		log.Fatal(err)
	}
	img := []float32{
		1, 2, 3,
		3, 6, 9,
	}
	plan.Forward(img, img)
	clear(img[width:])
	plan.Inverse(img, img)
	fmt.Printf("%.1f\n", img)
	// Output: [2.0 4.0 6.0 2.0 4.0 6.0]
}
