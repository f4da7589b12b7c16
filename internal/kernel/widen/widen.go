// Package widen converts narrow numbers to floats, as fast as memory delivers them.
package widen

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// Number is a type in which many values are kept.
type Number interface {
	uint8 | int8 | uint16 | int16 | float32 | float64
}

// Convert sets dst[i] = T(src[i]) for every element of src.
func Convert[T simd.Float, N Number](dst []T, src []N) {
	dst = dst[:len(src)]
	done := convertHead(dst, src)
	for i, v := range src[done:] {
		dst[done+i] = T(v)
	}
}

// View returns src itself if it is of type T, and otherwise its conversion in scratch.
func View[T simd.Float, N Number](scratch []T, src []N) []T {
	if same, ok := any(src).([]T); ok {
		return same
	}
	Convert(scratch, src)
	return scratch[:len(src)]
}
