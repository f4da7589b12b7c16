package imgio_test

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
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

func ExampleNewStack() {
	video := imgio.NewStack(2, 1, 4, imgio.Uint8, imgio.Frames)
	for t := range video.Channels {
		video.Plane(t)[t%2] = float64(10 * (t + 1))
	}

	var file bytes.Buffer
	if err := imgio.Encode(&file, video, imgio.TIFF, imgio.WriteOptions{}); err != nil {
		log.Fatal(err)
	}
	back, err := imgio.Decode(&file, imgio.ReadOptions{Planes: imgio.Frames})
	if err != nil {
		log.Fatal(err)
	}
	sheet := back.Sheet()
	fmt.Println(back.Channels, "frames, of which the last is", back.Plane(3))
	fmt.Println("a contact sheet of", sheet.Width, "by", sheet.Height)
	// Output:
	// 4 frames, of which the last is [0 40]
	// a contact sheet of 4 by 2
}

func ExampleFromImage() {
	m := image.NewGray(image.Rect(0, 0, 3, 1))
	m.SetGray(1, 0, color.Gray{Y: 200})

	img, err := imgio.FromImage(m, imgio.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(img.Depth, img.Pix)
	// Output: uint8 [0 200 0]
}

func ExampleToImage() {
	img := imgio.New(1, 1, 3, imgio.Uint8)
	copy(img.Pix, []float64{300, 127.6, -4})

	m, err := imgio.ToImage(img, imgio.WriteOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%T %v\n", m, m.At(0, 0))
	// Output: *image.RGBA {255 128 0 255}
}
