package instrument

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/measure"
)

// filmed returns the exposures of a few planes of 44×40 pixels.
func filmed(t *testing.T, planes imgio.Planes, count, disperse int) *measure.Measurements {
	img := imgio.NewStack(44, 40, count, imgio.Float64, planes)
	for i := range img.Pix {
		img.Pix[i] = float64(50 + i%44 + i/(44*40))
	}
	return must(measure.Image(t.Context(), img, measure.Options{Sensing: measure.Snapshot, Disperse: disperse}))
}

// piled returns pictures 40 high as an array, along its first side or its last.
func piled[T float32 | float64](values []T, count int, first bool) *Array {
	n := len(values) / count
	a := &Array{Shape: []int{40, n / 40, count}, Data: make([]float64, len(values))}
	if first {
		a.Shape = []int{count, 40, n / 40}
	}
	for i, v := range values {
		if first {
			a.Data[i] = float64(v)
		} else {
			a.Data[i%n*count+i/n] = float64(v)
		}
	}
	return a
}

func camera(masks *Array, disperse int) Rig {
	return Rig{Patterns: measure.Options{Sensing: measure.Snapshot, Disperse: disperse}, Masks: masks}
}

func TestExposuresImportInEveryLayout(t *testing.T) {
	for _, want := range []*measure.Measurements{filmed(t, imgio.Frames, 16, 0), filmed(t, imgio.Bands, 5, 2)} {
		masks := want.Arrays["masks"]
		for layout := range 4 {
			values := piled(slices.Concat(want.Y...), len(want.Y), layout%2 == 0)
			for i := range values.Data {
				values.Data[i] += 7
			}
			r := camera(piled(masks.Values, masks.Shape[0], layout/2 == 0), want.Disperse)
			result := must(r.Import(t.Context(), Readings{Values: values, Dark: &Array{Data: []float64{7}}}))
			got := result.Sets[0]
			if !reflect.DeepEqual(got.Y, want.Y) || !reflect.DeepEqual(got.Arrays, want.Arrays) || result.Warnings != nil ||
				got.Planes != want.Planes || got.Channels != want.Channels || got.Width != want.Width {
				t.Errorf("%s in layout %d: got %+v and %v", want.Planes, layout, got.Header, result.Warnings)
			}
		}
	}
}

func TestMasksAsTheSensorSeesThemAreMovedBack(t *testing.T) {
	want := filmed(t, imgio.Bands, 3, 2)
	mask, moved := want.Arrays["masks"].Values, make([]float32, 3*40*48)
	for row := range 3 * 40 {
		copy(moved[row*48+row/40*2:], mask[row%40*44:][:44])
	}
	got := must(camera(piled(moved, 3, false), 2).Import(t.Context(), Readings{Values: piled(want.Y[0], 1, true)})).Sets[0]
	if got.Width != 44 || got.Channels != 3 || !slices.Equal(got.Arrays["masks"].Values, slices.Repeat(mask, 3)) {
		t.Errorf("got %+v", got.Header)
	}
}

func TestMisfitsNameBothSizesAndTheCure(t *testing.T) {
	ones := func(shape ...int) *Array {
		n := 1
		for _, side := range shape {
			n *= side
		}
		return &Array{Shape: shape, Data: slices.Repeat([]float64{1}, n)}
	}
	for _, c := range []struct {
		values, masks *Array
		disperse      int
		want          string
	}{
		{ones(20, 30), nil, 0, "give Masks"},
		{ones(600), ones(20, 30, 4), 0, "an exposure is height × width"},
		{ones(20, 30), ones(21, 31, 4), 0, "30 wide and 20 high, and the masks (a 21×31×4 array) are 31 wide and 21 high"},
		{ones(20, 30), ones(30, 20, 4), 0, "transposed"},
		{ones(20, 30), ones(20, 30), 0, "only one plane"},
		{ones(20, 36), ones(20, 30), 0, "the 6 further columns come from a prism"},
		{ones(20, 36), ones(20, 30), 4, "no multiple of Disperse 4"},
		{ones(20, 36), ones(20, 30, 3), 2, "does not spread 3 bands"},
		{ones(26, 30), ones(20, 30), 2, "dispersed downward"},
		{ones(20, 330), ones(20, 30), 1, "301 planes"},
	} {
		_, err := camera(c.masks, c.disperse).Import(t.Context(), Readings{Values: c.values})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestOtherMasksGetAWarning(t *testing.T) {
	m := filmed(t, imgio.Frames, 8, 0)
	slices.Reverse(m.Y[0])
	r := camera(piled(m.Arrays["masks"].Values, 8, true), 0)
	if said := must(r.Import(t.Context(), Readings{Values: piled(m.Y[0], 1, true)})).Warnings; len(said) != 1 {
		t.Errorf("the warnings are %v", said)
	}
}
