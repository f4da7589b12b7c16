package job

import (
	"sync/atomic"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
)

// stash moves an image's pixels into the narrowest type that holds them
// exactly, and returns the function that puts them back. The reference is idle
// during the solve, when memory peaks, and as float64 it would be a fifth of it.
func stash(img *imgio.Image, team *par.Team) (restore func()) {
	for _, pack := range []func(*imgio.Image, *par.Team) func(){stashAs[uint8], stashAs[uint16], stashAs[float32]} {
		if restore := pack(img, team); restore != nil {
			return restore
		}
	}
	return func() {}
}

func stashAs[T uint8 | uint16 | float32](img *imgio.Image, team *par.Team) (restore func()) {
	packed := huge.Make[T](len(img.Pix))
	var lossy atomic.Bool
	team.Ranges(len(packed), func(lo, hi int) {
		if lossy.Load() {
			return
		}
		part := packed[lo:hi]
		for i, v := range img.Pix[lo:hi] {
			if part[i] = T(v); float64(part[i]) != v {
				lossy.Store(true)
				return
			}
		}
	})
	if lossy.Load() {
		return nil
	}
	img.Pix = nil
	return func() {
		img.Pix = huge.Scratch[float64](len(packed))
		team.Ranges(len(packed), func(lo, hi int) {
			part := img.Pix[lo:hi]
			for i, v := range packed[lo:hi] {
				part[i] = float64(v)
			}
		})
		packed = nil
	}
}
