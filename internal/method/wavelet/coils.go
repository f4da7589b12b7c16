package wavelet

import "math"

// coilIter limits a solve through coils. Their readings outnumber the pixels, so a bound below
// the noise cannot be met, and a bound that can be takes a few dozen iterations.
const coilIter = 300

// suitCoils adapts a refinement to an MRI scan. Coils see some patterns only faintly, and a
// move all the way to the readings would amplify the noise in those. So each move is one
// gradient step, and the penalty's steps shorten until they balance the noise.
func (r *refinement[T]) suitCoils() {
	r.schedule, r.descent, r.mostMomentum = throughCoils, coilDescent, coilMomentum
	r.shape.Diagonal, r.shape.Weights[0] = r.diagonal, realWeight
	r.first, r.last = r.first+r.p.Noise, r.last+r.p.Noise
	r.size, r.lastSize = coilSize, min(quietSize+noiseSize*r.p.Noise, coilSize)
	r.steps = math.Ceil(r.steps * math.Pow(usualNoise/(r.p.Noise+throughCoils.last), noiseSteps))
}
