package gemm

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec/vectest"
)

// smallIntegers make every product exact in both precisions.
func smallIntegers(n int, seed uint64) []float64 {
	rng := rand.New(rand.NewPCG(seed, 0))
	x := make([]float64, n)
	for i := range x {
		x[i] = float64(rng.IntN(19) - 9)
	}
	return x
}

func checkProduct[T simd.Float](t *testing.T, rows, depth, width int, team *par.Team) {
	t.Helper()
	a, b := mat.NewDense(rows, depth, smallIntegers(rows*depth, 1)),
		mat.NewDense(depth, width, smallIntegers(depth*width, 2))
	var product mat.Dense
	product.Mul(a, b)
	left, want := vectest.Guarded[T](t, a.RawMatrix().Data), vectest.Guarded[T](t, product.RawMatrix().Data)
	for _, m := range []*Matrix[T]{
		Pack[T](b.RawMatrix().Data, depth, width, team),
		PackTransposed[T](mat.DenseCopyOf(b.T()).RawMatrix().Data, depth, width, team),
	} {
		got := vectest.Guarded[T](t, make([]float64, rows*width))
		if m.Multiply(got, left); !slices.Equal(got, want) {
			t.Fatalf("%d×%d times %d×%d differs from gonum", rows, depth, depth, width)
		}
	}
	panel := Pack[T](b.RawMatrix().Data, depth, width, nil).panels[:depth*panelWidth[T]()]
	var fast, plain [tileRows * 16]T
	cRows, aRows := &[tileRows]int{0, 16, 32, 48, 64, 80}, &[tileRows]int{0, (rows - 1) * depth, rows / 2 * depth}
	tile(fast[:], cRows, left, aRows, panel)
	if plainTile(plain[:], cRows, left, aRows, panel); fast != plain {
		t.Fatalf("the kernel differs from its twin at depth %d", depth)
	}
}

func TestProductsEqualGonums(t *testing.T) {
	team := par.New(2)
	defer team.Close()
	for depth := 1; depth < 260; depth++ {
		checkProduct[float32](t, 1+depth%67, depth, 1+depth%37, team)
		checkProduct[float64](t, 1+depth%67, depth, 1+depth%37, nil)
	}
}

// The size is that of a 264×264 image in 33×33 blocks at 25%.
func BenchmarkBlocks(b *testing.B) {
	const rows, depth, width = 64, 1089, 272
	left, right := smallIntegers(rows*depth, 1), smallIntegers(depth*width, 2)
	b.Run("float32", func(b *testing.B) {
		a := vectest.Guarded[float32](b, left)
		m, c := Pack[float32](right, depth, width, nil), make([]float32, rows*width)
		for b.Loop() {
			m.Multiply(c, a)
		}
	})
	b.Run("float64", func(b *testing.B) {
		m, c := Pack[float64](right, depth, width, nil), make([]float64, rows*width)
		for b.Loop() {
			m.Multiply(c, left)
		}
	})
	b.Run("gonum", func(b *testing.B) {
		var c mat.Dense
		for b.Loop() {
			c.Mul(mat.NewDense(rows, depth, left), mat.NewDense(depth, width, right))
		}
	})
}
