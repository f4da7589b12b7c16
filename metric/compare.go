package metric

import (
	"fmt"
	"math"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/par"
)

// Options control Compare and ComparePlanes. The zero value is the default.
type Options struct {
	// Jobs is the number of cores to use; 0 means all. The scores do not depend on it.
	Jobs int
	// Peak, if not 0, replaces the reference's Peak as the data range: 4095 for
	// twelve bits that are stored in sixteen. It is in the reference's units.
	Peak float64
}

// Scores are what PSNR and SSIM return.
type Scores struct{ PSNR, SSIM float64 }

// Compare returns both scores of img, and can use several cores.
func Compare(ref, img *imgio.Image, opts Options) (Scores, error) {
	p, err := opts.pair(ref, img)
	if err != nil {
		return Scores{}, err
	}
	team := par.New(opts.Jobs)
	defer team.Close()
	return p.scores(team)
}

// ComparePlanes returns the scores of each plane of img. All refer to the same
// peak, which is that of the whole reference.
func ComparePlanes(ref, img *imgio.Image, opts Options) ([]Scores, error) {
	p, err := opts.pair(ref, img)
	if err != nil {
		return nil, err
	}
	team := par.New(opts.Jobs)
	defer team.Close()
	scores := make([]Scores, ref.Channels)
	for c := range scores {
		if scores[c], err = (pair{planeOf(p.ref, c), planeOf(p.img, c), p.peak}).scores(team); err != nil {
			return nil, err
		}
	}
	return scores, nil
}

// Mean returns the mean of each score, which is how videos and spectral cubes
// are usually reported. Its PSNR is at least that of Compare, which averages the
// squared errors first, and is +Inf if any plane is exact. No scores give NaN.
func Mean(scores []Scores) Scores {
	var sum Scores
	for _, s := range scores {
		sum.PSNR += s.PSNR
		sum.SSIM += s.SSIM
	}
	n := float64(len(scores))
	return Scores{sum.PSNR / n, sum.SSIM / n}
}

func (opts Options) pair(ref, img *imgio.Image) (pair, error) {
	if !(opts.Peak >= 0) || math.IsInf(opts.Peak, 0) {
		return pair{}, fmt.Errorf("the peak is %v; it must be a positive number", opts.Peak)
	}
	p, err := newPair(ref, img)
	if opts.Peak > 0 {
		p.peak = opts.Peak
	}
	return p, err
}

func planeOf(img *imgio.Image, c int) *imgio.Image {
	return &imgio.Image{Width: img.Width, Height: img.Height, Channels: 1, Depth: img.Depth, Pix: img.Plane(c)}
}

func (p pair) scores(team *par.Team) (Scores, error) {
	psnr, err := p.psnr(team)
	if err != nil {
		return Scores{}, err
	}
	ssim, err := p.ssim(team)
	if err != nil {
		return Scores{}, err
	}
	return Scores{psnr, ssim}, nil
}
