package walsh

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// plainLeaves scales src, whose length is a power of two, into dst, and
// transforms it in runs of the length that it returns.
func plainLeaves[T simd.Float](dst, src []T, scale T) int {
	if len(src) < 4 {
		for i, v := range src {
			dst[i] = scale * v
		}
		return 1
	}
	for i := 0; i < len(src); i += 4 {
		s, d := (*[4]T)(src[i:]), (*[4]T)(dst[i:])
		d[0], d[1], d[2], d[3] = four(scale*s[0], scale*s[1], scale*s[2], scale*s[3])
	}
	return 4
}

func four[T simd.Float](a, b, c, d T) (T, T, T, T) {
	a, b, c, d = a+b, a-b, c+d, c-d
	return a + c, b + d, a - c, b - d
}

// plainPairs transforms elements span apart in twos: the first count of them in
// each of that many consecutive groups.
func plainPairs[T simd.Float](x []T, span, count, groups int) {
	for g := range groups {
		a, b := x[2*g*span:][:count], x[(2*g+1)*span:][:count]
		for i := range a {
			a[i], b[i] = a[i]+b[i], a[i]-b[i]
		}
	}
}

// plainQuads is plainPairs in fours.
func plainQuads[T simd.Float](x []T, span, count, groups int) {
	for g := range groups {
		x := x[4*g*span:]
		a, b, c, d := x[:count], x[span:][:count], x[2*span:][:count], x[3*span:][:count]
		for i := range a {
			a[i], b[i], c[i], d[i] = four(a[i], b[i], c[i], d[i])
		}
	}
}
