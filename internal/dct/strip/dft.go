package strip

import (
	"math"
	"math/bits"
	"slices"
)

// Root returns exp(−2πi·k/n), for k ≥ 0.
func Root(k, n int) complex128 {
	if k %= n; 2*k > n {
		k -= n
	}
	sin, cos := math.Sincos(-2 * math.Pi * float64(k) / float64(n))
	return complex(cos, sin)
}

// unitCircle returns Root(k, n) for each k below n.
func unitCircle(n int) []complex128 {
	roots := make([]complex128, n)
	for k := 0; 2*k <= n; k++ {
		root := Root(k, n)
		roots[(n-k)%n], roots[k] = complex(real(root), -imag(root)), root
	}
	return roots
}

// DFT replaces the line by its unnormalised transform, Σⱼ xⱼ·Root(jk, n). A
// program has one DFT or InverseDFT.
func (b *Builder[T]) DFT() {
	n := len(b.at)
	if m := chirpLength(n); chirpCost(m) < cost(n)*float64(n) {
		b.bluestein(m)
	} else {
		b.cooleyTukey()
	}
}

// InverseDFT is the adjoint of DFT.
func (b *Builder[T]) InverseDFT() {
	b.DFT()
	b.reverse()
}

// reverse exchanges elements k and n−k, which turns a DFT into its adjoint.
func (b *Builder[T]) reverse() {
	n := len(b.at)
	b.Gather(func(k int) int { return (n - k) % n })
}

// radices factorises n into the radices of its passes, in order. The first pass
// needs no factors, so the dearest radix goes there.
func radices(n int) []int {
	twos := bits.TrailingZeros(uint(n))
	n >>= twos
	var list []int
	for ; twos == 3 || twos > 4; twos -= 3 {
		list = append(list, 8)
	}
	for ; twos >= 2; twos -= 2 {
		list = append(list, 4)
	}
	if twos == 1 {
		list = append(list, 2)
	}
	for p := 3; p*p <= n; p += 2 {
		for ; n%p == 0; n /= p {
			list = append(list, p)
		}
	}
	if n > 1 {
		list = append(list, n)
	}
	slices.Sort(list)
	slices.Reverse(list)
	return list
}

// cost estimates the work of cooleyTukey for each element, in passes over the strip.
func cost(n int) float64 {
	total := 0.0
	for _, radix := range radices(n) {
		switch {
		case radix > maxRadix:
			return math.Inf(1)
		case radix <= 5 || radix == 8:
			total += 0.8 + float64(radix)/16
		default:
			total += 1 + float64(radix)/5
		}
	}
	return total
}

// cooleyTukey adds the passes of a mixed-radix FFT, decimated in time.
func (b *Builder[T]) cooleyTukey() {
	n := len(b.at)
	list := radices(n)
	order, stride := []int{0}, n
	for _, radix := range list {
		stride /= radix
		span := len(order)
		longer := make([]int, 0, span*radix)
		for leg := range radix {
			for _, i := range order {
				longer = append(longer, i+leg*stride)
			}
		}
		order = longer
	}
	b.Gather(func(i int) int { return order[i] })
	if b.layout == nil {
		b.layout = b.at
	}
	roots, span := unitCircle(n), 1
	for _, radix := range list {
		b.pass(radix, span, roots)
		span *= radix
	}
}

// pass joins each radix neighbouring DFTs of length span into one.
func (b *Builder[T]) pass(radix, span int, roots []complex128) {
	n := len(b.at)
	slots := make([]int32, 0, n)
	for start := 0; start < n; start += radix * span {
		for k := range span {
			for leg := range radix {
				slots = append(slots, b.at[start+leg*span+k])
			}
		}
	}
	if run, ok := b.kernels.plain[radix]; ok && span == 1 {
		b.steps = append(b.steps, step[T]{run, slots, nil})
		return
	}
	w, stride := make([]T, 0, 2*span*(radix-1)), n/(radix*span)
	for k := range span {
		for leg := 1; leg < radix; leg++ {
			w = appendComplex(w, roots[k*leg*stride])
		}
	}
	b.steps = append(b.steps, step[T]{b.butterfly(radix), slots, w})
}

func (b *Builder[T]) butterfly(radix int) kernel[T] {
	if run, ok := b.kernels.twiddled[radix]; ok {
		return run
	}
	odd, roots := b.kernels.odd, oddRoots[T](radix)
	return func(dst []T, to []int32, src []T, from []int32, w []T) { odd(dst, to, src, from, w, roots, radix) }
}
