package simd

// Head returns how many leading elements of x a streaming kernel takes: whole
// blocks of 64 bytes, or none where the kernels cannot run.
func Head[T Float](x []T) int {
	switch {
	case !Assembly:
		return 0
	case Is32[T]():
		return len(x) &^ 15
	}
	return len(x) &^ 7
}

// Epsilon returns the distance from 1 to the next larger T.
func Epsilon[T Float]() float64 {
	if Is32[T]() {
		return 0x1p-23
	}
	return 0x1p-52
}
