//go:build (amd64 || arm64) && !purego

package tv

import "github.com/parnes-cs/parnes/internal/kernel/simd"

func f32[T simd.Float](x []T) []float32 { return simd.As[float32](x) }
func f64[T simd.Float](x []T) []float64 { return simd.As[float64](x) }

func variationHead[T simd.Float](w *window[T]) (sum float64, done int) {
	var lanes [8]T
	switch done = w.head(); {
	case done == 0:
	case simd.Is32[T]():
		variation32(f32(w.above), f32(w.row), f32(w.below), done, w.stride, w.channels, (*[8]float32)(f32(lanes[:])))
	default:
		variation64(f64(w.above), f64(w.row), f64(w.below), done, w.stride, w.channels, (*[8]float64)(f64(lanes[:])))
	}
	for _, v := range lanes {
		sum += float64(v)
	}
	return sum, done
}

func ascendHead[T simd.Float](w *window[T], p []T, step, rho T) (done int) {
	switch done = w.head(); {
	case done == 0:
	case simd.Is32[T]():
		ascend32(f32(w.above), f32(w.row), f32(w.below), done, w.stride, w.channels, f32(p),
			float32(step), float32(rho), float32(1-rho), 1)
	default:
		ascend64(f64(w.above), f64(w.row), f64(w.below), done, w.stride, w.channels, f64(p),
			float64(step), float64(rho), float64(1-rho), 1)
	}
	return done
}

func balanceHead[T simd.Float](dst []T, in, out *flows[T]) (done int) {
	switch done = simd.Head(dst); {
	case done == 0:
	case simd.Is32[T]():
		balance32(f32(dst[:done]), f32(in[0]), f32(in[1]), f32(in[2]), f32(in[3]),
			f32(out[0]), f32(out[1]), f32(out[2]), f32(out[3]))
	default:
		balance64(f64(dst[:done]), f64(in[0]), f64(in[1]), f64(in[2]), f64(in[3]),
			f64(out[0]), f64(out[1]), f64(out[2]), f64(out[3]))
	}
	return done
}

func descendHead[T simd.Float](fitted, x, q, slope []T, d *descent[T]) (done int) {
	switch done = simd.Head(fitted); {
	case done == 0:
	case simd.Is32[T]():
		descend32(f32(fitted[:done]), f32(x), f32(q), f32(slope),
			float32(d.lo), float32(d.hi), float32(d.kappa), float32(-d.kappa), float32(d.step),
			float32(d.rho), float32(d.tau), flush)
	default:
		descend64(f64(fitted[:done]), f64(x), f64(q), f64(slope),
			float64(d.lo), float64(d.hi), float64(d.kappa), float64(-d.kappa), float64(d.step),
			float64(d.rho), float64(d.tau), flush)
	}
	return done
}

// head returns how many pixels of a window the kernels take. They know one channel and three.
func (w *window[T]) head() int {
	if w.channels != 1 && w.channels != 3 {
		return 0
	}
	return simd.Head(w.row[:w.n])
}
