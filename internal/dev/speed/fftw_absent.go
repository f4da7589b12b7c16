//go:build !fftw

package speed

import "errors"

func newFFTW(_, _ int) (*peerDCT, error) {
	return nil, errors.New("built without FFTW; install libfftw3-dev and run with -tags fftw")
}
