package metric

import (
	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/par"
)

// Options control Compare. The zero value is the default.
type Options struct {
	// Jobs is the number of cores to use; 0 means all. The scores do not depend on it.
	Jobs int
}

// Scores are what PSNR and SSIM return.
type Scores struct{ PSNR, SSIM float64 }

// Compare returns both scores of img, and can use several cores.
func Compare(ref, img *imgio.Image, opts Options) (Scores, error) {
	p, err := newPair(ref, img)
	if err != nil {
		return Scores{}, err
	}
	team := par.New(opts.Jobs)
	defer team.Close()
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
