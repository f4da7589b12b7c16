package sensing

// kinds lists every sensing kind, the default first.
var kinds = []*Kind{
	DCT,
	HaarDCT,
	Scrambled,
	Lowpass,
	Walsh,
	Fourier,
	Pixels,
	Matrix,
	KSpace,
	Adaptive,
	AdaptiveWalsh,
	Snapshot,
}

// Lookup returns the kind of that name, or nil.
func Lookup[Name ~string](name Name) *Kind {
	for _, kind := range kinds {
		if kind.Name == string(name) {
			return kind
		}
	}
	return nil
}

// Names returns the names of the kinds for which keep is true.
func Names[Name ~string](keep func(*Kind) bool) []Name {
	var names []Name
	for _, kind := range kinds {
		if keep(kind) {
			names = append(names, Name(kind.Name))
		}
	}
	return names
}

// Taking returns the names of the kinds that make use of an option.
func Taking[Name ~string](option Option) []Name {
	return Names[Name](func(kind *Kind) bool { return kind.Uses(option) })
}
