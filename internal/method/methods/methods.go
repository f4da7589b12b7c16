// Package methods lists the recovery methods.
package methods

import (
	"slices"

	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/method/linear"
	"github.com/parnes-cs/parnes/internal/method/nonlocal"
	"github.com/parnes-cs/parnes/internal/method/tv"
	"github.com/parnes-cs/parnes/internal/method/wavelet"
)

// all holds every method, the default first.
var all = []*method.Method{
	wavelet.Method,
	tv.Method,
	nonlocal.Method,
	linear.Method,
}

// All returns every method, the default first.
func All() []*method.Method { return slices.Clone(all) }

// Lookup returns the method of that name, the default for an empty one, or nil.
func Lookup[Name ~string](name Name) *method.Method {
	for _, m := range all {
		if m.Name == string(name) || name == "" {
			return m
		}
	}
	return nil
}

// Names returns the names of the methods for which keep is true.
func Names[Name ~string](keep func(*method.Method) bool) []Name {
	var names []Name
	for _, m := range all {
		if keep(m) {
			names = append(names, Name(m.Name))
		}
	}
	return names
}
