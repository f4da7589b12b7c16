package raster

import "image"

// A Swing says which codes BT.601 luma and chroma use.
type Swing struct{ black, lumaGain, chromaGain float64 }

// JPEG uses all of 0 to 255. Lossy WebP, being video, has black at 16 and white
// at 235, which Go's image.YCbCr does not know.
var (
	FullRange   = Swing{0, 1, 1}
	StudioRange = Swing{16, 255.0 / 219, 255.0 / 224}
)

// RGB converts one colour to integers from 0 to 255.
func (s Swing) RGB(y, cb, cr float64) (r, g, b float64) {
	// The conversions forbid fused multiply-adds, so all processors agree.
	y = float64((y - s.black) * s.lumaGain)
	cb, cr = (cb-128)*s.chromaGain, (cr-128)*s.chromaGain
	return Round(y+float64(1.402*cr), 255),
		Round(y-float64(0.344136*cb)-float64(0.714136*cr), 255),
		Round(y+float64(1.772*cb), 255)
}

// FromYCbCr returns the RGB samples of m, whose origin is 0, 0. Halved chroma
// is interpolated as libjpeg and libwebp do: repeating it would add blocks that
// the scene does not have.
func (f *File) FromYCbCr(m *image.YCbCr, swing Swing) *Pixels {
	p := f.NewPixels(false)
	planes := p.Planes(f.Width * f.Height)
	stepX, stepY := chromaSteps(m.SubsampleRatio)
	nearX, farX := chromaSources(f.Width, stepX)
	nearY, farY := chromaSources(f.Height, stepY)
	cb, cr := make([]int, nearX[f.Width-1]+1), make([]int, nearX[f.Width-1]+1)
	for y := range f.Height {
		near, far := nearY[y]*m.CStride, farY[y]*m.CStride
		for i := range cb {
			cb[i] = 3*int(m.Cb[near+i]) + int(m.Cb[far+i])
			cr[i] = 3*int(m.Cr[near+i]) + int(m.Cr[far+i])
		}
		r, g, b := planes[0][y*f.Width:], planes[1][y*f.Width:], planes[2][y*f.Width:]
		for x, luma := range m.Y[y*m.YStride:][:f.Width] {
			i, j := nearX[x], farX[x]
			r[x], g[x], b[x] = swing.RGB(float64(luma), float64(3*cb[i]+cb[j])/16, float64(3*cr[i]+cr[j])/16)
		}
	}
	return p
}

func chromaSteps(ratio image.YCbCrSubsampleRatio) (x, y int) {
	switch ratio {
	case image.YCbCrSubsampleRatio422:
		return 2, 1
	case image.YCbCrSubsampleRatio420:
		return 2, 2
	case image.YCbCrSubsampleRatio440:
		return 1, 2
	case image.YCbCrSubsampleRatio411:
		return 4, 1
	case image.YCbCrSubsampleRatio410:
		return 4, 2
	}
	return 1, 1
}

// chromaSources returns, for each of n pixels, the chroma samples that it takes
// three quarters and one quarter of.
func chromaSources(n, step int) (near, far []int) {
	near, far = make([]int, n), make([]int, n)
	for i := range n {
		near[i], far[i] = i/step, i/step
		if step == 2 {
			far[i] = min(max(i/2+i%2*2-1, 0), (n-1)/2)
		}
	}
	return near, far
}
