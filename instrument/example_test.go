package instrument_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"strings"

	"gonum.org/v1/gonum/floats"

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

// An adaptive camera needs each round's readings before it knows the next patterns.
func ExampleRig_Scan() {
	scene := make([]float64, 32*32)
	for i := range scene {
		scene[i] = 100
	}
	scene[5*32+7] = 200 // the only detail is in the first of sixteen blocks

	rig := instrument.Rig{
		Width: 32, Height: 32,
		Patterns: measure.Options{Sensing: measure.AdaptiveWalsh, Ratio: 0.2, Block: 8},
		Encoding: instrument.Pairs,
	}
	show := func(round *instrument.Slides, _ *measure.Measurements) (*instrument.Readings, error) {
		light := make([]float64, round.Len())
		for i := range light {
			slide := round.Image(i)
			light[i] = floats.Dot(slide.Pix, scene) / slide.Peak
		}
		return &instrument.Readings{Values: &instrument.Array{Data: light}}, nil
	}
	ctx := context.Background()
	scan, err := rig.Scan(ctx, show)
	if err != nil {
		log.Fatal(err)
	}
	result, err := recover.Image(ctx, scan.Sets[0], recover.Options{Method: recover.Linear})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f\n", result.Image.Pix[5*32+5:][:5])
	// Output: [100 100 200 100 100]
}
