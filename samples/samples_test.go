package samples_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/parnes-cs/parnes/samples"
)

func Example() {
	for _, name := range samples.Names() {
		img, err := samples.Load(name)
		if err != nil {
			fmt.Println(err)
			return
		}
		fmt.Printf("%s %d×%d×%d %s\n", name, img.Width, img.Height, img.Channels, img.Depth)
	}
	// Output:
	// astronaut 512×512×3 uint8
	// camera 512×512×1 uint8
	// chelsea 451×300×3 uint8
	// phantom 256×256×1 uint8
	// text 448×172×1 uint8
	// video 256×256×16 uint8
}

func TestUnknownNameListsTheSamples(t *testing.T) {
	_, err := samples.Load("../photos/camera")
	if err == nil || !strings.Contains(err.Error(), "astronaut, camera") {
		t.Errorf("got %v", err)
	}
}

func TestPhantomIsPiecewiseConstant(t *testing.T) {
	img, err := samples.Load("phantom")
	if err != nil {
		t.Fatal(err)
	}
	edges, levels := 0, map[float64]bool{}
	for i, v := range img.Pix[1:] {
		levels[v] = true
		if v != img.Pix[i] {
			edges++
		}
		if v < 0 || v > 255 {
			t.Fatalf("level %v does not fit eight bits", v)
		}
	}
	if len(levels) < 4 || len(levels) > 8 || edges > len(img.Pix)/25 {
		t.Errorf("%d levels and %d edges", len(levels), edges)
	}
}

func BenchmarkLoadCamera(b *testing.B) {
	for b.Loop() {
		if _, err := samples.Load("camera"); err != nil {
			b.Fatal(err)
		}
	}
}
