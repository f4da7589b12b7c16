package job

import (
	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/huge"
)

// stash moves an image's pixels into the narrowest type that holds them
// exactly, and returns the function that puts them back. The reference is idle
// during the solve, when memory peaks, and as float64 it would be a fifth of it.
func stash(img *imgio.Image) (restore func()) {
	for _, pack := range []func(*imgio.Image) func(){stashAs[uint8], stashAs[uint16], stashAs[float32]} {
		if restore := pack(img); restore != nil {
			return restore
		}
	}
	return func() {}
}

func stashAs[T uint8 | uint16 | float32](img *imgio.Image) (restore func()) {
	packed := huge.Make[T](len(img.Pix))
	for i, v := range img.Pix {
		if packed[i] = T(v); float64(packed[i]) != v {
			return nil
		}
	}
	img.Pix = nil
	return func() {
		img.Pix = huge.Make[float64](len(packed))
		for i, v := range packed {
			img.Pix[i] = float64(v)
		}
		packed = nil
	}
}
