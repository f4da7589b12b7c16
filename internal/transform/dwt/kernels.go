package dwt

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// mix sets first and second to weighted sums of the same vectors, which come from
// a and b in turn, a stride apart in each. It takes the length from first.
func mix[T simd.Float](first, second, a, b []T, stride int, weights *[2][]T) {
	n := len(first)
	if n == 0 || fastMix(first, second, a, b, stride, weights) {
		return
	}
	second = second[:n]
	clear(first)
	clear(second)
	u, v := weights[0], weights[1]
	for k := 0; k+1 < len(u); k += 2 {
		x, y, ux, uy, vx, vy := a[k/2*stride:][:n], b[k/2*stride:][:n], u[k], u[k+1], v[k], v[k+1]
		for i := range first {
			first[i] += ux*x[i] + uy*y[i]
			second[i] += vx*x[i] + vy*y[i]
		}
	}
	if k := len(u) - 1; k%2 == 0 {
		for i, x := range a[k/2*stride:][:n] {
			first[i] += u[k] * x
			second[i] += v[k] * x
		}
	}
}

// unzip deals samples out to even and odd. It takes the length from even.
func unzip[T simd.Float](even, odd, samples []T) {
	if !fastZip(analysis, even, odd, samples) {
		collect(even, samples[:2*len(even)])
		collect(odd, samples[1:2*len(even)])
	}
}

// zip undoes unzip.
func zip[T simd.Float](even, odd, samples []T) {
	if !fastZip(synthesis, even, odd, samples) {
		spread(samples[:2*len(even)], even)
		spread(samples[1:2*len(even)], odd)
	}
}

// collect copies every second element of src to dst.
func collect[T simd.Float](dst, src []T) {
	for i := 0; i < len(src); i += 2 {
		dst[i>>1] = src[i]
	}
}

// spread copies src to every second element of dst.
func spread[T simd.Float](dst, src []T) {
	for i := 0; i < len(dst); i += 2 {
		dst[i] = src[i>>1]
	}
}
