package metric

import (
	"math"

	"github.com/parnes-cs/parnes/imgio"
)

// The constants of Wang, Bovik, Sheikh and Simoncelli, for a peak of 1.
const (
	windowSigma = 1.5
	windowSize  = 11
	c1          = 0.01 * 0.01
	c2          = 0.03 * 0.03
)

// SSIM returns the mean structural similarity of img to ref: 1 if they are
// equal. The window is 11×11 and Gaussian with σ = 1.5, covariances are those of
// the population, and only windows wholly inside the image count. Along a side
// shorter than 11 pixels the window is cut to that side's length.
func SSIM(ref, img *imgio.Image) (float64, error) {
	p, err := newPair(ref, img)
	if err != nil {
		return 0, err
	}
	s := newSweep(p)
	sum := 0.0
	columns, rows := ref.Width-len(s.across)+1, ref.Height-len(s.down)+1
	for c := range ref.Channels {
		for left := 0; left < columns; left += stripWidth {
			sum += s.strip(c, left, min(stripWidth, columns-left))
		}
	}
	return sum / float64(columns*rows*ref.Channels), nil
}

func gaussian(n int) []float64 {
	weights := make([]float64, min(n, windowSize))
	sum := 0.0
	for i := range weights {
		d := (float64(i) - float64(len(weights)-1)/2) / windowSigma
		weights[i] = math.Exp(-d * d / 2)
		sum += weights[i]
	}
	for i := range weights {
		weights[i] /= sum
	}
	return weights
}

// stripWidth keeps a sweep's rows in the first-level cache.
const stripWidth = 64

// SSIM needs four local means, not five, when it is written in the sum s and
// the difference d of the images: those of s, d, s² and d².
const moments = 4

// A sweep slides the window down one strip of columns at a time, so that its
// memory does not depend on the image.
type sweep struct {
	pair
	across, down []float64
	// ring has the last rows' moments, blurred across.
	ring [windowSize][moments * stripWidth]float64
}

func newSweep(p pair) *sweep {
	return &sweep{pair: p, across: gaussian(p.ref.Width), down: gaussian(p.ref.Height)}
}

// strip sums the similarity of the windows that start in n columns of a channel.
func (s *sweep) strip(channel, left, n int) float64 {
	var raw [moments][stripWidth + windowSize - 1]float64
	var means [moments * stripWidth]float64
	ref, img := s.ref.Plane(channel), s.img.Plane(channel)
	// Variances are taken about a nearby value, or a large offset would swamp them.
	centre, scale := ref[left], 1/s.peak
	sum := 0.0
	for y := range s.ref.Height {
		at := y*s.ref.Width + left
		for x, a := range ref[at:][:n+len(s.across)-1] {
			b := float64(img[at+x]*s.gain) + s.offset
			plus, minus := ((a-centre)+(b-centre))*scale, (a-b)*scale
			raw[0][x], raw[1][x], raw[2][x], raw[3][x] = plus, minus, plus*plus, minus*minus
		}
		row := s.ring[y%windowSize][:]
		clear(row)
		for m := range raw {
			for k, w := range s.across {
				for x := range n {
					row[m*n+x] += w * raw[m][x+k]
				}
			}
		}
		top := y + 1 - len(s.down)
		if top < 0 {
			continue
		}
		clear(means[:])
		for k, w := range s.down {
			for x, v := range s.ring[(top+k)%windowSize][:moments*n] {
				means[x] += w * v
			}
		}
		sum += similarity(means[:moments*n], 2*centre*scale)
	}
	return sum
}

// similarity sums the index over windows whose four means lie one after another.
func similarity(means []float64, centre float64) float64 {
	n := len(means) / moments
	plus, minus, plus2, minus2 := means[:n], means[n:][:n], means[2*n:][:n], means[3*n:][:n]
	sum := 0.0
	for i, s := range plus {
		d := minus[i]
		light := (s+centre)*(s+centre) + 2*c1
		contrast, noise := plus2[i]-s*s+2*c2, minus2[i]-d*d
		sum += (light - d*d) * (contrast - noise) / ((light + d*d) * (contrast + noise))
	}
	return sum
}
