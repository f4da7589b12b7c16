package job

import (
	"cmp"
	"context"
	"errors"
	"io"
	"strings"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/app/report"
	"github.com/parnes-cs/parnes/metric"
)

// pictures are the images at the end of a job. Only recovered is never nil.
type pictures struct{ reference, linear, recovered *imgio.Image }

// finish scores the pictures and writes the outputs.
func (w *work) finish(ctx context.Context, p *pictures) error {
	output := w.show(p)
	if p.reference != nil {
		w.enter("scoring")
		if _, err := Await(ctx, func() (struct{}, error) { return struct{}{}, w.score(p) }); err != nil {
			if w.Kind != Recover || ctx.Err() != nil {
				return err
			}
			// A reference in other units is no reason to throw the recovery away.
			w.warn("no score against the reference: " + err.Error())
			w.Row.Score, w.Row.Baseline, p.reference = nil, nil, nil
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	w.enter("writing")
	if w.wants(SideBySide) {
		if err := w.writeSideBySide(p); err != nil {
			return err
		}
	}
	p.linear = nil
	if err := w.writeThumbnails(p); err != nil || !w.wants(Output) {
		return err
	}
	return w.writeImage(Output, output)
}

// score rates both recoveries as the output's format would hold them.
func (w *work) score(p *pictures) error {
	linear, err := w.asWritten(p.linear)
	if err != nil {
		return err
	}
	psnr, err := psnrOf(p.reference, linear, w.Peak)
	if err != nil {
		return err
	}
	w.Row.Baseline = &Baseline{PSNRLinear: Number(psnr)}
	if !w.wants(SideBySide) {
		p.linear = nil
		release(len(p.recovered.Pix))
	}
	recovered, err := w.asWritten(p.recovered)
	if err != nil {
		return err
	}
	w.Row.Score, err = Compare(p.reference, recovered, metric.Options{Jobs: w.cores, Peak: w.Peak})
	if err == nil && w.Peak == 0 && !w.Row.Exact {
		w.Warnings = append(w.Warnings, PeakWarnings(p.reference)...)
	}
	return err
}

func (w *work) asWritten(img *imgio.Image) (*imgio.Image, error) {
	if !w.wants(Output) || w.Outputs[Output] == CFL {
		return img, nil
	}
	return imgio.AsWritten(img, w.Outputs[Output])
}

func (w *work) writeSideBySide(p *pictures) error {
	c := report.Comparison{Original: p.reference, Linear: p.linear, Recovered: p.recovered, Method: w.Row.Method}
	if p.reference != nil {
		c.LinearPSNR, c.PSNR = float64(w.Row.PSNRLinear), float64(w.Row.PSNR)
		c.Peak = cmp.Or(w.Peak, p.reference.Peak)
	}
	picture, err := report.SideBySide(c)
	if err != nil {
		return err
	}
	return w.writeImage(SideBySide, picture)
}

func (w *work) writeThumbnails(p *pictures) error {
	for role, img := range map[Role]*imgio.Image{Thumbnail: p.recovered, OriginalThumbnail: p.reference} {
		if !w.wants(role) {
			continue
		} else if p.reference == nil {
			return errors.New("the recovery cannot be scored: " + strings.Join(w.Warnings, "; "))
		}
		jpeg, err := report.Thumbnail(p.reference, img)
		if err != nil {
			return err
		}
		err = w.Write(role, func(file io.Writer) error {
			_, err := file.Write(jpeg)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}
