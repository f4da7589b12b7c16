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

// newFFTW plans FFTW's double-precision DCT-II, which runs scalar code, and its real
// FFT, which is vectorised. Both are planned with FFTW_MEASURE, out of place and on
// arrays from FFTW's own allocator. A height of 1 means a 1-D transform.
func newFFTW(width, height int) (*peerDCT, error) {
	n, w, h := width*height, C.int(width), C.int(height)
	src, dst := C.fftw_alloc_real(C.size_t(n)), C.fftw_alloc_real(C.size_t(n))
	spectrum := C.fftw_alloc_complex(C.size_t((width/2 + 1) * height))
	var plan, fft C.fftw_plan
	if height == 1 {
		plan = C.fftw_plan_r2r_1d(w, src, dst, C.FFTW_REDFT10, C.FFTW_MEASURE)
		fft = C.fftw_plan_dft_r2c_1d(w, src, spectrum, C.FFTW_MEASURE)
	} else {
		plan = C.fftw_plan_r2r_2d(h, w, src, dst, C.FFTW_REDFT10, C.FFTW_REDFT10, C.FFTW_MEASURE)
		fft = C.fftw_plan_dft_r2c_2d(h, w, src, spectrum, C.FFTW_MEASURE)
	}
	if plan == nil || fft == nil {
		return nil, errors.New("FFTW made no plan")
	}
	return &peerDCT{
		src:     unsafe.Slice((*float64)(src), n),
		dst:     unsafe.Slice((*float64)(dst), n),
		run:     func() { C.fftw_execute(plan) },
		realFFT: func() { C.fftw_execute(fft) },
		free: func() {
			C.fftw_destroy_plan(fft)
			C.fftw_free(unsafe.Pointer(spectrum))
			C.fftw_destroy_plan(plan)
			C.fftw_free(unsafe.Pointer(src))
			C.fftw_free(unsafe.Pointer(dst))
		},
	}, nil
}
