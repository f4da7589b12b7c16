package dwt

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"
)

// A Filter is one of Daubechies' orthonormal wavelets.
type Filter struct {
	name string
	// moments counts the vanishing moments. There are twice as many taps.
	moments int
	// outside has bit i set if the zeros for the i-th of roots lie outside the unit
	// circle. With none there, the phase is minimal. A symlet's is nearly linear.
	outside uint
}

// Haar is the wavelet of two taps.
var Haar = Filter{name: "haar", moments: 1}

const maxMoments = 10

// symlets holds the choice of zeros that gives the customary filters.
var symlets = [maxMoments + 1]uint{4: 0b10, 5: 0b1, 6: 0b101, 7: 0b1, 8: 0b1010, 9: 0b110, 10: 0b10101}

var filters = func() []Filter {
	all := []Filter{Haar}
	for p := 1; p <= maxMoments; p++ {
		all = append(all, Filter{fmt.Sprint("db", p), p, 0})
	}
	for p := 2; p <= maxMoments; p++ {
		all = append(all, Filter{fmt.Sprint("sym", p), p, symlets[p]})
	}
	return all
}()

// Names returns the names that Lookup knows.
func Names() (names []string) {
	for _, f := range filters {
		names = append(names, f.name)
	}
	return names
}

// Lookup returns the wavelet of that name.
func Lookup(name string) (Filter, bool) {
	if i := slices.Index(Names(), name); i >= 0 {
		return filters[i], true
	}
	return Filter{}, false
}

// taps returns the weights of consecutive samples in an average and in a detail.
// The low-pass filter has p zeros at −1, and for each root y one of the two z with
// z + 1/z = 2 − 4y.
func (f Filter) taps() (low, high []float64) {
	zeros := slices.Repeat([]complex128{-1}, f.moments)
	for i, y := range roots(f.moments) {
		z := 1 - 2*y + 2*cmplx.Sqrt(y*(y-1))
		if cmplx.Abs(z) > 1 != (f.outside>>i&1 == 1) {
			z = 1 / z
		}
		if zeros = append(zeros, z); imag(y) != 0 {
			zeros = append(zeros, cmplx.Conj(z))
		}
	}
	product := make([]complex128, 2*f.moments)
	product[0] = 1
	for _, z := range zeros {
		for k := len(product) - 1; k > 0; k-- {
			product[k] -= z * product[k-1]
		}
	}
	for _, c := range product {
		low = append(low, real(c))
	}
	floats.Scale(math.Sqrt2/floats.Sum(low), low)
	high = slices.Clone(low)
	slices.Reverse(high)
	for k := 1; k < len(high); k += 2 {
		high[k] = -high[k]
	}
	return low, high
}

// roots returns those roots of Daubechies' polynomial, Σ C(p−1+k, k)·yᵏ for k < p,
// that are not below the real axis, from left to right. p is at least 2.
func roots(p int) []complex128 {
	coefficient := func(k int) float64 { return float64(combin.Binomial(p-1+k, k)) }
	companion := mat.NewDense(p-1, p-1, nil)
	for k := range p - 1 {
		companion.Set(k, p-2, -coefficient(k)/coefficient(p-1))
		if k > 0 {
			companion.Set(k, k-1, 1)
		}
	}
	var eigen mat.Eigen
	if !eigen.Factorize(companion, mat.EigenNone) {
		panic("dwt: no roots")
	}
	upper := slices.DeleteFunc(eigen.Values(nil), func(y complex128) bool { return imag(y) < 0 })
	slices.SortFunc(upper, func(a, b complex128) int { return cmp.Compare(real(a), real(b)) })
	// A Newton step wins back the last two digits.
	for i, y := range upper {
		var value, slope complex128
		for k := p - 1; k >= 0; k-- {
			value, slope = value*y+complex(coefficient(k), 0), slope*y+value
		}
		upper[i] -= value / slope
	}
	return upper
}
