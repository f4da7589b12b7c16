package dwt

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/kernel/vec/vectest"
)

// A stair is a function on an axis: a positive value on [from, middle) and another
// value on [middle, to).
type stair struct {
	from, middle, to int
	left, right      float64
}

func (s stair) at(i int) float64 {
	if i < s.middle {
		return s.left
	}
	return s.right
}

// haarFunctions returns the unit vectors that give an axis's averages and
// details after that many levels, straight from the sizes of the cells.
func haarFunctions(n, shift, levels int) (averages, details []stair) {
	shift %= 1 << bits.Len(uint(n-1))
	for start := -(shift % (1 << levels)); start < n; start += 1 << levels {
		from, middle, to := max(start, 0), min(max(start+1<<(levels-1), 0), n), min(start+1<<levels, n)
		a, b := float64(middle-from), float64(to-middle)
		averages = append(averages, stair{from, middle, to, 1 / math.Sqrt(a+b), 1 / math.Sqrt(a+b)})
		if a > 0 && b > 0 {
			details = append(details, stair{from, middle, to, math.Sqrt(b / (a * (a + b))), -math.Sqrt(a / (b * (a + b)))})
		}
	}
	return averages, details
}

func naiveHaar(x []float64, width, height, dx, dy int) (coefficients []float64) {
	band := func(across, down []stair) (products []float64) {
		for _, v := range down {
			for _, h := range across {
				var sum float64
				for j := v.from; j < v.to; j++ {
					for i := h.from; i < h.to; i++ {
						sum += v.at(j) * h.at(i) * x[j*width+i]
					}
				}
				products = append(products, sum)
			}
		}
		return products
	}
	for levels := 1; ; levels++ {
		lowX, highX := haarFunctions(width, dx, levels)
		lowY, highY := haarFunctions(height, dy, levels)
		coefficients = slices.Concat(band(highX, lowY), band(lowX, highY), band(highX, highY), coefficients)
		if len(lowX)*len(lowY) == 1 {
			return append(band(lowX, lowY), coefficients...)
		}
	}
}

func checkHaar[T simd.Float](t *testing.T, width, height, dx, dy int, rng *rand.Rand) {
	n, p := width*height, NewPlan[T](Haar, width, height, nil)
	p.SetShift(dx, dy)
	x, got, want, wide := vectest.Random[T](t, rng, n), vectest.Random[T](t, rng, n),
		vectest.Random[T](t, rng, n), make([]float64, n)
	vec.Convert(wide, x)
	vec.Convert(want, naiveHaar(wide, width, height, dx, dy))
	what := fmt.Sprintf("%d×%d shifted by (%d, %d)", width, height, dx, dy)
	p.Forward(got, x)
	same(t, what+", forward", got, want)
	p.Inverse(got, want)
	same(t, what+", inverse", got, x)
}

func TestHaarEqualsItsDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	sizes := [][2]int{{64, 64}, {3, 6000}, {1100, 35}}
	for width := 1; width <= 300; width++ {
		sizes = append(sizes, [2]int{width, 1 + rng.IntN(9)})
	}
	for _, size := range sizes {
		for _, shift := range [][2]int{{0, 0}, {rng.IntN(40), rng.IntN(40)}} {
			checkHaar[float32](t, size[0], size[1], shift[0], shift[1], rng)
			checkHaar[float64](t, size[0], size[1], shift[0], shift[1], rng)
		}
	}
}
