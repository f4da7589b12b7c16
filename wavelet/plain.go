// Package wavelet names the orthonormal wavelet families.
package wavelet

import "fmt"

// A Family is a kind of wavelet.
type Family string

// Haar is the default family.
const Haar Family = "haar"

// Families returns every family.
func Families() []Family { return []Family{Haar} }

// ParseFamily returns the family of that name.
func ParseFamily(name string) (Family, error) {
	if Family(name) != Haar {
		return "", fmt.Errorf("unknown wavelet %q; use haar", name)
	}
	return Haar, nil
}
