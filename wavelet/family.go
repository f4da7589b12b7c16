package wavelet

import (
	"fmt"
	"strings"

	"github.com/parnes-cs/parnes/internal/transform/dwt"
)

// A Family names a wavelet as PyWavelets does: "haar", "db1" to "db10" for
// Daubechies' wavelets, "sym2" to "sym10" for symlets. The number counts the
// vanishing moments, and is half the number of taps. "db1" is Haar.
type Family string

// Haar is the wavelet of two taps, and much the fastest.
const Haar Family = "haar"

// Families returns every family, Haar first.
func Families() []Family {
	var families []Family
	for _, name := range dwt.Names() {
		families = append(families, Family(name))
	}
	return families
}

// ParseFamily returns the family of that name, or an error that lists the names.
func ParseFamily(name string) (Family, error) {
	if _, ok := dwt.Lookup(name); !ok {
		return "", fmt.Errorf("unknown wavelet %q: use one of %s", name, strings.Join(dwt.Names(), ", "))
	}
	return Family(name), nil
}
