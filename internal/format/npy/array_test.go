package npy

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPermuteMovesEachElementByItsIndex(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 60 {
		shape := make([]int, rng.IntN(5))
		for i := range shape {
			shape[i] = []int{1, 2, 7, 23}[rng.IntN(4)]
		}
		dtype := []DType{Uint8, Int16, Float32, Complex64, Complex128}[rng.IntN(5)]
		size := dtype.Size()
		a := &Array{Shape: shape, DType: dtype, Data: make([]byte, Header{Shape: shape}.Len()*size)}
		for i := range a.Data {
			a.Data[i] = byte(rng.Uint32())
		}
		axes := rng.Perm(len(shape))
		got := a.Permute(axes...)
		for i := range a.Len() {
			from, rest := 0, i
			for _, axis := range slices.Backward(axes) {
				from += rest % shape[axis] * Header{Shape: shape[axis+1:]}.Len()
				rest /= shape[axis]
			}
			if !bytes.Equal(got.Data[i*size:][:size], a.Data[from*size:][:size]) {
				t.Fatalf("%v by %v: element %d is not the source's %d", shape, axes, i, from)
			}
		}
	}
}

func TestConversions(t *testing.T) {
	small := FromValues([]int{2}, []int16{-3, 300})
	if got := Reals[float32](small); !slices.Equal(got, []float32{-3, 300}) {
		t.Errorf("got %v", got)
	}
	z := Join(small, FromValues(nil, []uint8{1, 2}))
	if re, im := z.Parts(); z.DType != Complex64 || !slices.Equal(append(re, im...), []float64{-3, 300, 1, 2}) {
		t.Errorf("got %+v", z)
	}
	if _, im := Join(small, FromValues(nil, []int32{1<<24 + 1, 0})).Parts(); im[0] != 1<<24+1 {
		t.Errorf("joining rounded a part to %v", im[0])
	}
	askew := &Array{DType: Float32, Data: []byte{9, 0, 0, 0xc0, 0x3f}[1:]}
	if got := Reals[float32](askew); !slices.Equal(got, []float32{1.5}) {
		t.Errorf("got %v", got)
	}
}
