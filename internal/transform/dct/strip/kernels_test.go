package strip

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// longest is the largest number of cells or columns given to a kernel.
const longest = 300

// A trial feeds one kernel of two sets the same input.
type trial[T simd.Float] struct {
	*testing.T
	*rand.Rand
}

func (t trial[T]) noise(n int) []T {
	x := make([]T, n)
	for i := range x {
		x[i] = T(2*t.Float64() - 1)
	}
	return x
}

// guarded returns n values of noise between NaNs, which spoil any result that
// reads them and vanish if they are written.
func (t trial[T]) guarded(n int) []T {
	guard := slices.Repeat([]T{T(math.NaN())}, 2*Lanes[T]())
	return slices.Concat(guard, t.noise(n), guard)
}

func inside[T simd.Float](x []T) []T { return x[2*Lanes[T]() : len(x)-2*Lanes[T]()] }

func (t trial[T]) table(n int) []T { return inside(t.guarded(n)) }

func (t trial[T]) slots(n int) []int32 {
	slots := make([]int32, n)
	for i, place := range t.Perm(n) {
		slots[i] = int32(place * 2 * Lanes[T]())
	}
	return slots
}

// compare runs call with both sets, on two arrays of the given lengths.
func (t trial[T]) compare(name string, lenA, lenB int, call func(k *kernelSet[T], a, b []T)) {
	t.Helper()
	a, b := t.guarded(lenA), t.guarded(lenB)
	twinA, twinB := slices.Clone(a), slices.Clone(b)
	call(kernelsOf[T](), inside(a), inside(b))
	call(goKernels[T](), inside(twinA), inside(twinB))
	tolerance := 1e-13
	if simd.Is32[T]() {
		tolerance = 3e-5
	}
	want := slices.Concat(twinA, twinB)
	for i, got := range slices.Concat(a, b) {
		guard := math.IsNaN(float64(want[i]))
		if guard != math.IsNaN(float64(got)) || math.Abs(float64(got-want[i])) > tolerance {
			t.Fatalf("%s, %T of %d and %d: element %d is %v, the twin has %v", name, a, lenA, lenB, i, got, want[i])
		}
	}
}

// step compares a kernel in place and out of place, with factors that come round again.
func (t trial[T]) step(name string, length, cells, factors int, pick func(*kernelSet[T]) kernel[T]) {
	t.Helper()
	groups := (length + cells - 1) / cells
	size, w := groups*cells*2*Lanes[T](), t.table(factors*(1+t.IntN(groups)))
	to, from := t.slots(groups*cells), t.slots(groups*cells)
	t.compare(name, size, size, func(k *kernelSet[T], a, b []T) {
		pick(k)(a, to, b, from, w)
		pick(k)(b, from, b, from, w)
	})
}

// plain returns the butterfly without factors, or its equal with factors of 1.
func plain[T simd.Float](k *kernelSet[T], radix int) kernel[T] {
	if run, ok := k.plain[radix]; ok {
		return run
	}
	return func(dst []T, to []int32, src []T, from []int32, _ []T) {
		k.butterfly(radix)(dst, to, src, from, slices.Repeat([]T{1, 0}, radix-1))
	}
}

func (t trial[T]) steps(n int) {
	for radix := range kernelsOf[T]().plain {
		t.step(fmt.Sprint("plain ", radix), n, radix, 0, func(k *kernelSet[T]) kernel[T] { return plain(k, radix) })
		t.step(fmt.Sprint("radix ", radix), n, radix, 2*radix-2, func(k *kernelSet[T]) kernel[T] {
			return k.butterfly(radix)
		})
	}
	t.step("zero", n, 1, 0, func(k *kernelSet[T]) kernel[T] { return k.zero })
	t.step("multiply", n, 1, 2, func(k *kernelSet[T]) kernel[T] { return k.multiply })
	t.step("split", n, 2, 2, func(k *kernelSet[T]) kernel[T] { return k.split })
	t.step("merge", n, 2, 2, func(k *kernelSet[T]) kernel[T] { return k.merge })
	if n%2 == 1 && n >= 9 && n <= maxRadix {
		t.step(fmt.Sprint("odd ", n), 3*n, n, 2*n-2, func(k *kernelSet[T]) kernel[T] { return k.butterfly(n) })
	}
	slots, mirrors := t.slots(n), t.table(n*2*Lanes[T]())
	t.compare("reflect", len(mirrors), len(mirrors), func(k *kernelSet[T], a, b []T) {
		k.reflect(a, slots, mirrors, 1, -1)
		k.reflect(b, slots, mirrors, -1, 1)
	})
}

func (t trial[T]) moves(n int) {
	lanes, slots := Lanes[T](), t.slots(n)
	pitch := n * 2 * lanes
	blocks := []int32{int32(lanes), 0, int32(pitch), int32(pitch + lanes)}[:1+n%4]
	width := len(blocks) * lanes
	stride := width + n%3
	for name, pick := range map[string]func(*kernelSet[T]) columnMove[T]{
		"loadColumns":   func(k *kernelSet[T]) columnMove[T] { return k.loadColumns },
		"storeColumns":  func(k *kernelSet[T]) columnMove[T] { return k.storeColumns },
		"loadMirrored":  func(k *kernelSet[T]) columnMove[T] { return k.loadMirrored },
		"storeMirrored": func(k *kernelSet[T]) columnMove[T] { return k.storeMirrored },
	} {
		t.compare(name, 2*pitch, (n-1)*stride+width, func(k *kernelSet[T], a, b []T) { pick(k)(a, slots, blocks, b, stride) })
	}
	if n%lanes == 0 {
		stride = n + n%3
		t.compare("loadRows", pitch, (lanes-1)*stride+n, func(k *kernelSet[T], a, b []T) { k.loadRows(a, slots, b, stride) })
		t.compare("storeRows", pitch, (lanes-1)*stride+n, func(k *kernelSet[T], a, b []T) {
			k.storeRows(a, slots, b, stride)
		})
	}
}

func TestAssemblyMatchesItsTwin(t *testing.T) {
	if !simd.Assembly {
		t.Skip("no assembly on this machine")
	}
	single, double := trial[float32]{t, rand.New(rand.NewPCG(1, 2))}, trial[float64]{t, rand.New(rand.NewPCG(3, 4))}
	for n := 1; n <= longest; n++ {
		if testing.Short() && n > 24 {
			break
		}
		single.steps(n)
		single.moves(n)
		double.steps(n)
		double.moves(n)
	}
}
