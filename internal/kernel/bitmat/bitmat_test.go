package bitmat

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// random returns whole numbers below limit, whose sums are exact in any order.
func random[N uint8 | simd.Float](n, limit int) []N {
	rng, values := rand.New(rand.NewPCG(uint64(n), 1)), make([]N, n)
	for i := range values {
		values[i] = N(rng.IntN(limit))
	}
	return values
}

func checkProducts[T simd.Float](t *testing.T, rows, columns int, team *par.Team) {
	t.Helper()
	entries, x, y := random[uint8](rows*columns, 2), random[T](columns, 100), random[T](rows, 100)
	wantY, wantX := make([]T, rows), make([]T, columns)
	for i, v := range entries {
		wantY[i/columns] += T(v) * x[i%columns]
		wantX[i%columns] += T(v) * y[i/columns]
	}
	a, transposed := Pack(entries, columns, 1, team)
	gotY, gotX := slices.Clone(y), slices.Clone(x)
	NewProduct[T](a, team).Multiply(gotY, x)
	NewProduct[T](transposed, team).Multiply(gotX, y)
	if !slices.Equal(gotY, wantY) || !slices.Equal(gotX, wantX) {
		t.Errorf("%d×%d in %T: the products differ from the plain sums", rows, columns, x)
	}
}

func TestKernelsEqualThePlainSums(t *testing.T) {
	team := par.New(3)
	defer team.Close()
	for _, size := range [][2]int{{1, 1}, {32, 32}, {31, 33}, {67, 1031}, {4099, 70}} {
		checkProducts[float32](t, size[0], size[1], team)
		checkProducts[float64](t, size[0], size[1], team)
	}
}

func benchmarkProduct[T simd.Float](b *testing.B) {
	const rows, columns = 4096, 16384
	a, _ := Pack(random[uint8](rows*columns, 2), columns, 1, nil)
	p, x, y := NewProduct[T](a, nil), random[T](columns, 100), make([]T, rows)
	for b.Loop() {
		p.Multiply(y, x)
	}
}

func BenchmarkProduct(b *testing.B) {
	b.Run("float32", benchmarkProduct[float32])
	b.Run("float64", benchmarkProduct[float64])
}
