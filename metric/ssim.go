package metric

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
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
	return p.ssim(nil)
}

func (p pair) ssim(team *par.Team) (float64, error) {
	ref := p.ref
	columns, rows := max(ref.Width-windowSize, 0)+1, max(ref.Height-windowSize, 0)+1
	strips := (columns + stripWidth - 1) / stripWidth
	sweeps, sums := make([]*sweep, team.Workers()), make([]float64, strips*ref.Channels)
	team.Do(len(sums), func(worker, i int) {
		if sweeps[worker] == nil {
			sweeps[worker] = newSweep(p)
		}
		left := i % strips * stripWidth
		sums[i] = sweeps[worker].strip(i/strips, left, min(stripWidth, columns-left))
	})
	sum := 0.0
	for _, part := range sums {
		sum += part
	}
	if math.IsNaN(sum) {
		return 0, errOverflow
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

// SSIM needs four local means, not five, when it is written in the sum s and the
// difference d of the images: those of s, d, s² and d². A row holds the four
// one after another.
const (
	moments    = 4
	stripWidth = 158 // windows; keeps a sweep's rows in cache
	maxRow     = moments * (stripWidth + windowSize - 1)
)

// A sweep slides the window down one strip of columns at a time, so that its
// memory does not depend on the image.
type sweep struct {
	pair
	// ring has the last rows, blurred across.
	ring         [windowSize * maxRow]float64
	means        [maxRow]float64
	raw          [maxRow + windowSize]float64
	across, down []float64
	// turns is down twice over: part of it weights the ring from any first row.
	turns []float64
}

func newSweep(p pair) *sweep {
	down := gaussian(p.ref.Height)
	return &sweep{pair: p, across: gaussian(p.ref.Width), down: down, turns: slices.Repeat(down, 2)}
}

// strip sums the similarity of the windows that start in n columns of a channel.
func (s *sweep) strip(channel, left, n int) float64 {
	ref, img := s.ref.Plane(channel), s.img.Plane(channel)
	width, height := n+len(s.across)-1, len(s.down)
	pitch := (width + 7) &^ 7 // makes a row a whole number of blurBlocks
	row := moments * pitch
	// Variances are taken about a nearby value, or a large offset would swamp them.
	centre, scale := ref[left], 1/s.peak
	sum := 0.0
	for y := range s.ref.Height {
		at := y*s.ref.Width + left
		expand(s.raw[:row], ref[at:][:width], img[at:], centre, scale)
		// Sums that straddle two moments are never used.
		blur(s.ring[y%height*row:][:row], s.raw[:], s.across, 1)
		if top := y + 1 - height; top >= 0 {
			blur(s.means[:row], s.ring[:], s.turns[height-top%height:][:height], row)
			sum += similarity(s.means[:row], n, 2*centre*scale)
		}
	}
	return sum
}

// quarters returns the first n values of each moment in a row.
func quarters(row []float64, n int) (plus, minus, plus2, minus2 []float64) {
	pitch := len(row) / moments
	return row[:n], row[pitch:][:n], row[2*pitch:][:n], row[3*pitch:][:n]
}

func expand(row, ref, img []float64, centre, scale float64) {
	plus, minus, plus2, minus2 := quarters(row, len(ref))
	done := simd.Head(ref)
	if img = img[:len(ref)]; done > 0 {
		expand64(plus[:done], minus, plus2, minus2, ref, img, centre, scale)
	}
	for i := done; i < len(ref); i++ {
		a, b := ref[i], img[i]
		s, d := ((a-centre)+(b-centre))*scale, (a-b)*scale
		plus[i], minus[i], plus2[i], minus2[i] = s, d, s*s, d*d
	}
}

// similarity sums the index over the first n windows of a row of means.
func similarity(row []float64, n int, centre float64) float64 {
	plus, minus, plus2, minus2 := quarters(row, n)
	sum, done := 0.0, simd.Head(plus)
	if done > 0 {
		sum = similarity64(plus[:done], minus, plus2, minus2, centre, 2*c1, 2*c2)
	}
	for i := done; i < n; i++ {
		s, d := plus[i], minus[i]
		light := (s+centre)*(s+centre) + 2*c1
		contrast, noise := plus2[i]-s*s+2*c2, minus2[i]-d*d
		sum += (light - d*d) * (contrast - noise) / ((light + d*d) * (contrast + noise))
	}
	return sum
}
