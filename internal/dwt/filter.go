package dwt

// A Filter is an orthonormal wavelet.
type Filter struct{}

// Haar is the wavelet of two taps.
var Haar = Filter{}

// Names returns the names that Lookup knows.
func Names() []string { return []string{"haar", "db1"} }

// Lookup returns the wavelet of that name.
func Lookup(name string) (Filter, bool) { return Haar, name == "haar" || name == "db1" }
