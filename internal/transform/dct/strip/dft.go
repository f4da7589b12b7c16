package strip

import "math"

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
	if m := chirpLength(n); chirpCost(m) < cost(radices(n))*float64(n) {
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
		b.join(radix, span, roots)
		span *= radix
	}
}

// join adds the pass that joins each radix neighbouring DFTs of length span into one.
func (b *Builder[T]) join(radix, span int, roots []complex128) {
	n := len(b.at)
	cells := make([]int32, 0, n)
	for start := 0; start < n; start += radix * span {
		for k := range span {
			for leg := range radix {
				cells = append(cells, b.at[start+leg*span+k])
			}
		}
	}
	if run, ok := b.kernels.plain[radix]; ok && span == 1 {
		b.add(pass[T]{run, cells, nil, radix, 0})
		return
	}
	w, stride := make([]T, 0, 2*span*(radix-1)), n/(radix*span)
	for k := range span {
		for leg := 1; leg < radix; leg++ {
			w = appendComplex(w, roots[k*leg*stride])
		}
	}
	b.add(pass[T]{b.kernels.butterfly(radix), cells, w, radix, 2*radix - 2})
}

// butterfly returns the kernel of a radix that takes factors.
func (k *kernelSet[T]) butterfly(radix int) kernel[T] {
	if run, ok := k.twiddled[radix]; ok {
		return run
	}
	odd, roots := k.odd, oddRoots[T](radix)
	return func(dst []T, to []int32, src []T, from []int32, w []T) { odd(dst, to, src, from, w, roots, radix) }
}
