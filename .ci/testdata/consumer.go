// Command consumer uses the library as a program in another module would.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/recover"
	"github.com/parnes-cs/parnes/samples"
	"github.com/parnes-cs/parnes/solver"
)

func main() {
	img, err := samples.Load("text")
	if err != nil {
		log.Fatal(err)
	}
	m, err := measure.Image(context.Background(), img, measure.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := recover.Image(context.Background(), m, recover.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if result.Status != solver.Converged {
		log.Fatal("status ", result.Status)
	}
	fmt.Println(result.Status, "after", result.Products, "products")
}
