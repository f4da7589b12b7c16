//go:build (amd64 || arm64) && !purego

package haar

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// The assembly takes its length from the first vector.

func single[T simd.Float](v []T) []float32 { return simd.As[float32](v) }

func double[T simd.Float](v []T) []float64 { return simd.As[float64](v) }

func addProductsHead[T simd.Float](xx, xy, yy, up, down []T, keep, scale, mu T) (done int) {
	switch done = simd.Head(xx); {
	case done == 0:
	case simd.Is32[T]():
		addProducts32(single(xx[:done]), single(xy), single(yy), single(up), single(down),
			float32(keep), float32(scale), float32(mu))
	default:
		addProducts64(double(xx[:done]), double(xy), double(yy), double(up), double(down),
			float64(keep), float64(scale), float64(mu))
	}
	return done
}

func blurHead[T simd.Float](dst, up, middle, down []T) (done int) {
	switch done = simd.Head(dst); {
	case done == 0:
	case simd.Is32[T]():
		blur32(single(dst[:done]), single(up), single(middle), single(down))
	default:
		blur64(double(dst[:done]), double(up), double(middle), double(down))
	}
	return done
}

func invertHead[T simd.Float](xx, xy, yy []T) (done int) {
	switch done = simd.Head(xx); {
	case done == 0:
	case simd.Is32[T]():
		invert32(single(xx[:done]), single(xy), single(yy), 1)
	default:
		invert64(double(xx[:done]), double(xy), double(yy), 1)
	}
	return done
}

func weighHead[T simd.Float](h, v, d, xx, xy, yy, up, down []T, mu T) (done int) {
	switch done = simd.Head(h); {
	case done == 0:
	case simd.Is32[T]():
		weigh32(single(h[:done]), single(v), single(d), single(xx), single(xy),
			single(yy), single(up), single(down), float32(mu))
	default:
		weigh64(double(h[:done]), double(v), double(d), double(xx), double(xy),
			double(yy), double(up), double(down), float64(mu))
	}
	return done
}

func synthesiseHead[T simd.Float](dst, h0, v0, d0, h1, v1, d1 []T, scale T) (done int) {
	switch done = simd.Head(dst); {
	case done == 0:
	case simd.Is32[T]():
		synthesise32(single(dst[:done]), single(h0), single(v0), single(d0), single(h1),
			single(v1), single(d1), float32(scale))
	default:
		synthesise64(double(dst[:done]), double(h0), double(v0), double(d0), double(h1),
			double(v1), double(d1), float64(scale))
	}
	return done
}

func descendHead[T simd.Float](dst, x, previous, g []T, beta T) (squares float64, done int) {
	switch done = simd.Head(dst); {
	case done == 0:
	case simd.Is32[T]():
		squares = float64(descend32(single(dst[:done]), single(x), single(previous), single(g), float32(beta)))
	default:
		squares = descend64(double(dst[:done]), double(x), double(previous), double(g), float64(beta))
	}
	return squares, done
}
