package job

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/reduce"
	"github.com/parnes-cs/parnes/metric"
)

// Compare scores an image against its reference, and each plane too if they are
// bands or frames.
func Compare(reference, img *imgio.Image, opts metric.Options) (*Score, error) {
	if reference.Planes != imgio.Bands && reference.Planes != imgio.Frames {
		s, err := metric.Compare(reference, img, opts)
		if err != nil {
			return nil, err
		}
		return &Score{PSNR: Number(s.PSNR), SSIM: Number(s.SSIM), Exact: math.IsInf(s.PSNR, 1)}, nil
	}
	planes, err := metric.ComparePlanes(reference, img, opts)
	if err != nil {
		return nil, err
	}
	mean := metric.Mean(planes)
	each, squaredError := &PlaneScores{MeanPSNR: Number(mean.PSNR)}, 0.0
	for _, s := range planes {
		each.PSNRs, each.SSIMs = append(each.PSNRs, Number(s.PSNR)), append(each.SSIMs, Number(s.SSIM))
		squaredError += math.Pow(10, -s.PSNR/10) / float64(len(planes))
	}
	return &Score{
		PSNR: Number(-10 * math.Log10(squaredError)), SSIM: Number(mean.SSIM), Exact: squaredError == 0, PlaneScores: each,
	}, nil
}

// psnrOf is the PSNR alone, for a peak that may be 0 for the reference's own.
func psnrOf(reference, img *imgio.Image, peak float64) (float64, error) {
	withPeak := *reference
	withPeak.Peak = cmp.Or(peak, reference.Peak)
	return metric.PSNR(&withPeak, img)
}

// PeakWarnings returns the warning, if any, that scores without --peak flatter a
// reference which uses only a small part of its type's range.
func PeakWarnings(reference *imgio.Image) []string {
	if reference.Depth.IsFloat() {
		return nil
	}
	lo, hi := reference.Depth.Range()
	team := par.ForPass(len(reference.Pix))
	defer team.Close()
	span := reduce.NormInf(reference.Pix, team)
	if lo < 0 {
		span = max(floats.Max(reference.Pix), 0) - min(floats.Min(reference.Pix), 0)
	}
	used := bits.Len64(uint64(span))
	if used > 1 {
		used += used % 2 // converters have an even number of bits
	}
	// Six bits of eight are only a dark picture.
	if stored := reference.Depth.Bits(); used == 0 || used >= stored || stored == 8 && used > 4 {
		return nil
	}
	peak := math.Ldexp(1, used) - 1
	return []string{fmt.Sprintf("the values fit in %d of the %d bits, so scores against the peak of %.0f flatter "+
		"the picture, PSNR by %.0f dB; give --peak %.0f, or --peak %.0[3]f to keep them",
		used, reference.Depth.Bits(), hi-lo, 20*math.Log10((hi-lo)/peak), peak)}
}
