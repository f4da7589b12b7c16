package inverse

import "math"

// A reading counts half if its noise is drowning, and the readings count fewestUseful at least.
const drowning, fewestUseful = Contrast, 0.05

// Useful returns the ratio and the noise of the readings as far as they reach the image.
// One whose noise, divided by its gain, is far above drowning is as good as missing.
func (p *Problem[T]) Useful() (ratio, noise float64) {
	if p.Noise == 0 {
		return p.Ratio, 0
	}
	gains := p.Gains
	if gains == nil {
		gains = []T{1}
	}
	var shares, squares float64
	for _, gain := range gains {
		clarity := float64(gain) * drowning / p.Noise
		share := 1 - 1/(1+clarity*clarity)
		shares, squares = shares+share, squares+share*(1-share)
	}
	shares = max(shares, fewestUseful*float64(len(gains)))
	return p.Ratio * shares / float64(len(gains)), drowning * math.Sqrt(squares/shares)
}
