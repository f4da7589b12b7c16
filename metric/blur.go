package metric

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// blurBlock is how many sums the vector kernel makes at a time.
const blurBlock = 32

// blur sets dst[i] = Σ weights[k]·src[i + k·stride]. There is at least one weight.
func blur(dst, src, weights []float64, stride int) {
	src = src[:len(dst)+(len(weights)-1)*stride]
	done := 0
	if simd.Assembly && len(dst) >= blurBlock {
		done = len(dst) - len(dst)%blurBlock
		blurAsm(dst[:done], src, weights, stride)
	}
	blurGo(dst[done:], src[done:], weights, stride)
}

func blurGo(dst, src, weights []float64, stride int) {
	// Eight sums at once hide the latency of an addition.
	for ; len(dst) >= 8; dst, src = dst[8:], src[8:] {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		for k, w := range weights {
			v := src[k*stride : k*stride+8 : k*stride+8]
			s0, s1, s2, s3 = s0+w*v[0], s1+w*v[1], s2+w*v[2], s3+w*v[3]
			s4, s5, s6, s7 = s4+w*v[4], s5+w*v[5], s6+w*v[6], s7+w*v[7]
		}
		dst[0], dst[1], dst[2], dst[3], dst[4], dst[5], dst[6], dst[7] = s0, s1, s2, s3, s4, s5, s6, s7
	}
	for i := range dst {
		dst[i] = 0
		for k, w := range weights {
			dst[i] += w * src[i+k*stride]
		}
	}
}
