package huge

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

func advise(memory []byte) {
	page := uintptr(os.Getpagesize())
	skip := -uintptr(unsafe.Pointer(&memory[0])) % page
	whole := (uintptr(len(memory)) - skip) / page * page
	_ = unix.Madvise(memory[skip:][:whole], unix.MADV_HUGEPAGE) // a refusal costs only speed
}
