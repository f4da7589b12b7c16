package strip

import (
	"math/bits"
	"math/cmplx"
	"slices"

	"github.com/mjibson/go-dsp/fft"
)

// chirpLength returns the cheapest length for the cyclic convolution that gives
// a DFT of length n.
func chirpLength(n int) int {
	best := 0
	for _, m := range []int{1, 3, 5, 7, 9, 15, 25, 27} {
		for m < max(2*n-2, 1) { // the chirp is even, so its two ends may share an element
			m *= 2
		}
		if best == 0 || chirpCost(m) < chirpCost(best) {
			best = m
		}
	}
	return best
}

// chirpCost estimates the work of bluestein, in elements times [cost].
func chirpCost(m int) float64 { return float64(m) * (2*cost(radices(m)) + 2) }

// bluestein adds a DFT of any length as a convolution, of length m, with a chirp.
func (b *Builder[T]) bluestein(m int) {
	n := len(b.at)
	chirp, filter := make([]complex128, n), make([]complex128, m)
	for j := range chirp {
		chirp[j] = Root(j*j, 2*n)
		filter[j] = cmplx.Conj(chirp[j]) / complex(float64(m), 0)
		filter[(m-j)%m] = filter[j]
	}
	filter = spectrum(filter)
	byChirp := func(j int) complex128 { return chirp[j] }

	b.Multiply(byChirp)
	padding := sequence(m)[n:]
	b.add(pass[T]{b.kernels.zero, padding, nil, 1, 0})
	b.at = slices.Concat(b.at, padding)
	b.cooleyTukey()
	b.Multiply(func(k int) complex128 { return filter[k] })
	b.cooleyTukey()
	b.reverse()
	b.at = b.at[:n]
	b.Multiply(byChirp)
}

// spectrum returns the DFT of x, whose length is a small odd number times a power
// of two. go-dsp is given the powers of two alone: at other lengths it loses digits.
func spectrum(x []complex128) []complex128 {
	m := len(x)
	odd := m >> bits.TrailingZeros(uint(m))
	roots, sum, part := unitCircle(m), make([]complex128, m), make([]complex128, m/odd)
	for phase := range odd {
		for j := range part {
			part[j] = x[j*odd+phase]
		}
		transformed := fft.FFT(part)
		for k := range sum {
			sum[k] += transformed[k%len(part)] * roots[k*phase%m]
		}
	}
	return sum
}
