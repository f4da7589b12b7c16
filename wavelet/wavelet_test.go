package wavelet

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestHaarHasTheOrderAndSignsOfPyWavelets(t *testing.T) {
	// ravel_coeffs(wavedec2(image, "haar"))[0]
	image := []float64{3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9, 3}
	want := []float64{20, 1, -4.5, 1.5, -1, -0.5, 2, 1.5, -5, -1.5, -4, 0.5, 3, 3.5, -0, -4.5}
	transform, err := New(Haar, 4, 4)
	if err != nil {
		t.Fatal(err)
	}
	got := make([]float64, len(image))
	if transform.Forward(got, image); !floats.EqualApprox(got, want, 1e-14) {
		t.Errorf("got %v, want %v", got, want)
	}
	transform.SetShift(1, 0)
	if transform.Forward(got, image); floats.EqualApprox(got, want, 0.1) {
		t.Error("a shift changes nothing")
	}
}

func TestFamiliesParse(t *testing.T) {
	families := Families()
	if families[0] != Haar || !slices.Contains(families, "db10") || !slices.Contains(families, "sym2") {
		t.Errorf("families: %v", families)
	}
	for _, family := range families {
		if got, err := ParseFamily(string(family)); got != family || err != nil {
			t.Errorf("%s parses as %q, %v", family, got, err)
		}
	}
	for _, name := range []string{"", "db0", "db11", "db04", "sym1", "coif2"} {
		if _, err := ParseFamily(name); err == nil || !strings.Contains(err.Error(), "sym4") {
			t.Errorf("%q: the error %v does not list the families", name, err)
		}
	}
}

func TestBadArgumentsAreRefused(t *testing.T) {
	for _, size := range [][2]int{{0, 1}, {1, 0}, {-1, -1}, {math.MaxInt, 2}} {
		if _, err := New(Haar, size[0], size[1]); err == nil {
			t.Errorf("size %v is accepted", size)
		}
	}
	if _, err := New("morlet", 4, 4); err == nil {
		t.Error("an unknown family is accepted")
	}
}
