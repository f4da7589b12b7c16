// Package huge allocates image-sized arrays on huge pages, where the system
// gives them on request. Small pages cost a fault for every 4 KiB first touched,
// and a miss in the address cache for every row of a column.
package huge

import (
	"runtime"
	"strings"
	"unsafe"
)

// minBytes is the size from which an array repays the clearing of a huge page.
const minBytes = 1 << 18

// freeBytes is the size from which memory matters more than the cost of faulting it in again.
const freeBytes = 8 << 20

// Make is make([]T, n).
func Make[T float32 | float64 | int32 | int16 | uint16 | int8 | uint8](n int) []T {
	x := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(T(0)); size >= minBytes {
		advise(uintptr(unsafe.Pointer(&x[0])), size)
	}
	return x
}

// Scratch is Make for an array that is written before it is read: it may hold anything. Go
// clears an array on one core, and so also faults in all its pages there.
func Scratch[T float32 | float64](n int) []T {
	size := n * int(unsafe.Sizeof(T(0)))
	if size < minBytes {
		return make([]T, n)
	}
	var block strings.Builder // which allocates without clearing
	block.Grow(size)
	block.WriteByte(0)
	first := unsafe.Pointer(unsafe.StringData(block.String()))
	advise(uintptr(first), uintptr(size))
	return unsafe.Slice((*T)(first), n)
}

// Free hands the memory of a large array back to the system at once, where the collector
// would wait for the next allocation. Its values become undefined.
func Free[T float32 | float64](x []T) {
	if size := uintptr(len(x)) * unsafe.Sizeof(T(0)); size >= freeBytes {
		discard(uintptr(unsafe.Pointer(&x[0])), size)
		runtime.KeepAlive(x)
	}
}

// Clone returns a copy of x.
func Clone[T float32 | float64](x []T) []T {
	y := Scratch[T](len(x))
	copy(y, x)
	return y
}
