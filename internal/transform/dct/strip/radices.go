package strip

import (
	"math"
	"math/bits"
	"slices"
)

// radices factorises n into the radices of its passes, in order. The first pass
// needs no factors, so the dearest radix goes there.
func radices(n int) []int {
	best := withoutSixes(n)
	for sixes := []int{6}; n%6 == 0; sixes = append(sixes, 6) {
		n /= 6
		if list := append(withoutSixes(n), sixes...); cost(list) < cost(best) {
			best = list
		}
	}
	slices.Sort(best)
	slices.Reverse(best)
	return best
}

func withoutSixes(n int) (list []int) {
	twos := bits.TrailingZeros(uint(n))
	n >>= twos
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
	return list
}

// cost estimates the time that passes take for each element, where multiplying
// by a factor takes about 1.
func cost(radices []int) float64 {
	total := 0.0
	for _, radix := range radices {
		switch {
		case radix > maxRadix:
			return math.Inf(1)
		case radix <= 8:
			total += 0.8 + float64(radix)/16
		default:
			total += 1.8 + float64(radix)/8
		}
	}
	return total
}
