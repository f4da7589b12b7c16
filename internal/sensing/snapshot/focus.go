package snapshot

import "slices"

// clearlyBetter is the share of the error that blurring the masks may leave if it is to be believed.
const clearlyBetter = 0.85

// Defocus returns the masks as an exposure shows them, and the share of its light that a pixel
// of them gives to each neighbour. The share is 0, and the masks are the camera's own, unless
// a blur clearly explains the exposure better.
//
// Masks are calibrated at one wavelength and one focus, so a real scene sees them less sharply.
func (c Camera) Defocus(exposure []float64) (masks []float32, share float32) {
	masks = c.Masks
	least := clearlyBetter * c.Noise(exposure)
	for _, tried := range []float32{0.125, 0.25} {
		blurred := c
		blurred.Masks = blur(blur(c.Masks, tried, 1, c.Width), tried, c.Width, c.Height)
		noise := blurred.Noise(exposure)
		if noise < least {
			masks, share, least = blurred.Masks, tried, noise
		} else if clearlyBetter*noise >= least {
			break
		}
	}
	return masks, share
}

// blur spreads masks along an axis of that length, whose pixels lie a step apart.
func blur(masks []float32, share float32, step, length int) []float32 {
	blurred := slices.Clone(masks)
	for i := range masks {
		if i/step%length < length-1 {
			flow := share * (masks[i] - masks[i+step])
			blurred[i], blurred[i+step] = blurred[i]-flow, blurred[i+step]+flow
		}
	}
	return blurred
}
