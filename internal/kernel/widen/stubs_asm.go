//go:build (amd64 || arm64) && !purego

package widen

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// The kernels take whole runs.
const run = 32

// convertHead converts the leading elements that a kernel can take, and returns their number.
func convertHead[T simd.Float, N Number](dst []T, src []N) (done int) {
	if src = src[:len(src)&^(run-1)]; !simd.Assembly || len(src) == 0 {
		return 0
	}
	if simd.Is32[T]() {
		return toSingle(simd.As[float32](dst), src)
	}
	if single, ok := any(src).([]float32); ok {
		fromFloat32(simd.As[float64](dst), single)
		return len(src)
	}
	var between [8 * run]float32
	for done < len(src) {
		n := toSingle(between[:], src[done:min(done+len(between), len(src))])
		if n == 0 {
			break
		}
		fromFloat32(simd.As[float64](dst[done:]), between[:n])
		done += n
	}
	return done
}

func toSingle[N Number](dst []float32, src []N) (done int) {
	switch src := any(src).(type) {
	case []uint8:
		fromUint8(dst, src)
	case []int8:
		fromInt8(dst, src)
	case []uint16:
		fromUint16(dst, src)
	case []int16:
		fromInt16(dst, src)
	default:
		return 0
	}
	return len(src)
}
