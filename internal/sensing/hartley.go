package sensing

import (
	"github.com/parnes-cs/parnes/internal/dct"
	"github.com/parnes-cs/parnes/internal/par"
	"github.com/parnes-cs/parnes/internal/simd"
)

// hartley is the separable Hartley transform, H[v, u] = Re F[v, −u] − Im F[v, u].
type hartley[T simd.Float] struct {
	plan   *dct.Fourier2D[T]
	width  int
	re, im []T
}

func newHartley[T simd.Float](width, height int, team *par.Team) *hartley[T] {
	return &hartley[T]{dct.NewFourier2D[T](width, height, team), width, make([]T, width*height), make([]T, width*height)}
}

func (h *hartley[T]) Forward(dst, src []T) {
	copy(h.re, src)
	clear(h.im)
	h.plan.Forward(h.re, h.im)
	for row := 0; row < len(dst); row += h.width {
		for u := range int32(h.width) {
			dst[row+int(u)] = h.re[row+int(opposite(u, int32(h.width)))] - h.im[row+int(u)]
		}
	}
}

func (h *hartley[T]) Inverse(dst, src []T) { h.Forward(dst, src) }
