//go:build fftw

package speed

/*
#cgo LDFLAGS: -lfftw3
#include <fftw3.h>
*/
import "C"

import (
	"errors"
	"unsafe"
)

// newFFTW plans FFTW's double-precision DCT-II with FFTW_MEASURE, out of place
// and on arrays from its own allocator. A height of 1 means a 1-D transform.
func newFFTW(width, height int) (*peerDCT, error) {
	n := width * height
	src, dst := C.fftw_alloc_real(C.size_t(n)), C.fftw_alloc_real(C.size_t(n))
	var plan C.fftw_plan
	if height == 1 {
		plan = C.fftw_plan_r2r_1d(C.int(width), src, dst, C.FFTW_REDFT10, C.FFTW_MEASURE)
	} else {
		plan = C.fftw_plan_r2r_2d(C.int(height), C.int(width), src, dst, C.FFTW_REDFT10, C.FFTW_REDFT10, C.FFTW_MEASURE)
	}
	if plan == nil {
		return nil, errors.New("FFTW made no plan")
	}
	return &peerDCT{
		src: unsafe.Slice((*float64)(src), n),
		dst: unsafe.Slice((*float64)(dst), n),
		run: func() { C.fftw_execute(plan) },
		free: func() {
			C.fftw_destroy_plan(plan)
			C.fftw_free(unsafe.Pointer(src))
			C.fftw_free(unsafe.Pointer(dst))
		},
	}, nil
}
