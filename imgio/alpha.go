package imgio

import (
	"fmt"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

// flatten lays the image over white, and returns a warning if that changed it.
func (img *Image) flatten(p *raster.Pixels) []string {
	if p.Alpha == nil {
		return nil
	}
	most := slices.Max(p.Alpha)
	if most <= 0 {
		// Programs that do not use the fourth channel leave it zero.
		return []string{"the alpha channel is zero everywhere, so it is ignored"}
	}
	opaque, white := p.Opaque, p.Opaque
	switch {
	case opaque != 0:
	case img.Depth.Bits() >= 32:
		// Nobody fills these types: the data show their own scale.
		opaque = max(most, 1)
		white = max(slices.Max(img.Pix), opaque)
	default:
		_, opaque = img.Depth.Range()
		white = opaque
	}
	count := 0
	for i, a := range p.Alpha {
		if a >= opaque {
			continue
		}
		count++
		cover := max(a, 0) / opaque
		for j := i; j < len(img.Pix); j += len(p.Alpha) {
			if !p.Premultiplied {
				img.Pix[j] *= cover
			}
			img.Pix[j] = math.FMA(1-cover, white, img.Pix[j])
		}
	}
	if count == 0 {
		return nil
	}
	img.Quantise()
	return []string{fmt.Sprintf("%d of %d pixels are transparent or partly so; the image is laid over white",
		count, len(p.Alpha))}
}
