package huge

import "golang.org/x/sys/unix"

const pageBytes = 2 << 20

// advise asks for huge pages on all that a stretch of the heap touches. Go
// reserves its heap in aligned multiples of them, so none belongs to other code.
func advise(start, size uintptr) {
	first, end := start&^(pageBytes-1), (start+size+pageBytes-1)&^(pageBytes-1)
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, first, end-first, unix.MADV_HUGEPAGE) // a refusal costs only speed
}
