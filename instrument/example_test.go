package instrument_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"strings"

	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/recover"
)

// A single-pixel camera shows each slide, and reads how much light comes back.
func Example() {
	scene := []float64{10, 20, 30, 40, 50, 60, 70, 80}
	rig := instrument.Rig{
		Width: 4, Height: 2,
		Patterns: measure.Options{Sensing: measure.Walsh, Ratio: 1},
		Encoding: instrument.Pairs,
	}
	slides, err := rig.Slides()
	if err != nil {
		log.Fatal(err)
	}
	light := make([]float64, slides.Len())
	for i := range light {
		slide := slides.Image(i)
		for j, v := range slide.Pix {
			light[i] += v / slide.Peak * scene[j]
		}
	}

	ctx := context.Background()
	imported, err := rig.Import(ctx, instrument.Readings{Values: &instrument.Array{Data: light}, Noise: new(0.0)})
	if err != nil {
		log.Fatal(err)
	}
	result, err := recover.Image(ctx, imported.Sets[0], recover.Options{Method: recover.Linear})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f\n", result.Image.Pix)
	// Output: [10 20 30 40 50 60 70 80]
}

func ExampleMessage_Spell() {
	rig := instrument.Rig{Width: 2, Height: 1, Patterns: measure.Options{Sensing: measure.Walsh}}
	_, err := rig.Import(context.Background(), instrument.Readings{Values: &instrument.Array{Data: []float64{3, 0, 1, 2}}})
	if message, ok := errors.AsType[*instrument.Message](err); ok {
		text := message.Spell(func(s instrument.Setting) string { return "the menu's " + strings.ToLower(string(s)) })
		fmt.Println(strings.ReplaceAll(text, ": ", ":\n"))
	}
	// Output:
	// 4 readings for 2 patterns; that is twice as many as expected:
	// if each pattern was followed by its inverse, use the menu's encoding pairs
}
