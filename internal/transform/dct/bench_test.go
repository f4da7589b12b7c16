package dct

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

var benchSizes = [][2]int{
	{256, 256}, {512, 512}, {2048, 2048}, {1920, 1080}, {481, 321}, {1009, 1013},
	{451, 300}, {4032, 3024}, {262144, 1}, {262147, 1},
}

// fastest also reports the quickest call, which a busy machine disturbs least.
func fastest(b *testing.B, points int, call func()) {
	best := time.Duration(math.MaxInt64)
	for b.Loop() {
		start := time.Now()
		call()
		best = min(best, time.Since(start))
	}
	b.ReportMetric(float64(best)/1e3, "best-µs")
	b.ReportMetric(float64(best)/float64(points), "best-ns/point")
}

func benchmarkPlans[T simd.Float](b *testing.B, team *par.Team) {
	for _, size := range benchSizes {
		width, height := size[0], size[1]
		run := func(name string, call func(width, height int) func(a, b []T)) {
			b.Run(fmt.Sprintf("%dx%d/%s", width, height, name), func(b *testing.B) {
				x, y, transform := noise[T](width*height, 1), noise[T](width*height, 2), call(width, height)
				fastest(b, len(x), func() { transform(y, x) })
			})
		}
		run("forward", func(w, h int) func(a, b []T) { return NewPlan2D[T](w, h, team).Forward })
		run("inverse", func(w, h int) func(a, b []T) { return NewPlan2D[T](w, h, team).Inverse })
		if height > 1 {
			run("fourier", func(w, h int) func(a, b []T) { return NewFourier2D[T](w, h, team).Forward })
		}
		run("plan", func(w, h int) func(a, b []T) { return func(_, _ []T) { NewPlan2D[T](w, h, team) } })
	}
}

func BenchmarkFloat64(b *testing.B) { benchmarkPlans[float64](b, nil) }
func BenchmarkFloat32(b *testing.B) { benchmarkPlans[float32](b, nil) }

func BenchmarkAllCores(b *testing.B) {
	team := par.New(0)
	defer team.Close()
	benchmarkPlans[float32](b, team)
}
