package huge

import "golang.org/x/sys/unix"

// Go reserves and maps its heap in aligned chunks of two huge pages, so no part of one
// belongs to other code.
const chunkBytes = 4 << 20

// advise asks for huge pages on all chunks that a stretch of the heap touches. A page that
// small objects have touched before it is advised stays small.
func advise(start, size uintptr) {
	first, end := start&^(chunkBytes-1), (start+size+chunkBytes-1)&^(chunkBytes-1)
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, first, end-first, unix.MADV_HUGEPAGE) // a refusal costs only speed
}

// discard drops the huge pages that lie wholly in a stretch of the heap.
func discard(start, size uintptr) {
	const pageBytes = chunkBytes / 2
	first, end := (start+pageBytes-1)&^(pageBytes-1), (start+size)&^(pageBytes-1)
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, first, end-first, unix.MADV_DONTNEED) // a refusal costs only memory
}
