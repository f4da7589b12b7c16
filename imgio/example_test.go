package imgio_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/parnes-cs/parnes/imgio"
)

func Example() {
	img := imgio.New(3, 1, 1, imgio.Uint16)
	copy(img.Pix, []float64{-3, 1000.4, 4095})

	var file bytes.Buffer
	if err := imgio.Encode(&file, img, imgio.PNG, imgio.WriteOptions{}); err != nil {
		log.Fatal(err)
	}
	back, err := imgio.Decode(&file, imgio.ReadOptions{Warn: func(text string) { log.Print(text) }})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(back.Depth, back.Pix)
	// Output: uint16 [0 1000 4095]
}
