package speed

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/metric"
	"github.com/parnes-cs/parnes/recover"
)

// A contender recovers the image whose samples are in the bench's folder, and
// keeps its totals.
type contender struct {
	name    string
	recover func(original *imgio.Image) (*imgio.Image, time.Duration, error)

	took time.Duration
	psnr float64 // the mean
}

// The files that hold one image's samples, and the results.
const (
	measurementFile = "samples.npz"
	resultFile      = "result.png"
	kspaceFile      = "kspace"
	coilFile        = "coil"
	bartFile        = "result"
)

func (b *bench) besideBART() error {
	if _, err := exec.LookPath("bart"); err != nil {
		return fmt.Errorf("install bart: %w", err)
	}
	paths, _ := filepath.Glob(filepath.Join(b.set11, "*"))
	if paths = slices.DeleteFunc(paths, func(p string) bool { return !imgio.HasImageExtension(p) }); len(paths) == 0 {
		return fmt.Errorf("no images in %s; name a folder with --set11", b.set11)
	}
	parnes, tv, nonlocal := b.method(recover.PARNES), b.method(recover.TV), b.method(recover.Nonlocal)
	wavelet, variation := b.bart("wavelet", "-R", "W:3:0:0.002"), b.bart("TV", "-R", "T:3:0:0.001", "-u", "0.03")
	for _, path := range paths {
		if err := b.compete(path, 1/float64(len(paths)), parnes, wavelet, tv, variation, nonlocal); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	set := fmt.Sprintf("%s (%d images) at 25%%", filepath.Base(b.set11), len(paths))
	b.table.add(duel(set, parnes, wavelet, &target{1.0 / 5, 1.0 / 15}))
	b.table.add(duel(set, tv, variation, &target{1.0 / 5, 1.0 / 15}))
	b.table.add(duel(set, nonlocal, variation, &target{1, 1.0 / 4}))
	return nil
}

// duel returns the row for two contenders. A worse picture misses the target at any speed.
func duel(set string, ours, theirs *contender, goal *target) row {
	r := ratio(fmt.Sprintf("%s, `%s` over BART's %s run", set, ours.name, theirs.name), ours.took, theirs.took, goal)
	r.Detail += fmt.Sprintf("; %.2f dB against %.2f dB", ours.psnr, theirs.psnr)
	if !(ours.psnr >= theirs.psnr) {
		r.Verdict = missed
	}
	return r
}

// compete samples one image and has every contender recover it.
func (b *bench) compete(path string, weight float64, contenders ...*contender) error {
	original, err := imgio.ReadFile(path, imgio.ReadOptions{})
	if err != nil {
		return err
	}
	original = original.Grey()
	if err := b.writeSamples(original); err != nil {
		return err
	}
	for _, c := range contenders {
		img, took, err := c.recover(original)
		if err != nil {
			return err
		}
		psnr, err := metric.PSNR(original, img)
		if err != nil {
			return err
		}
		c.took, c.psnr = c.took+took, c.psnr+weight*psnr
	}
	return nil
}

// writeSamples writes the same Fourier samples in our format and in BART's.
func (b *bench) writeSamples(img *imgio.Image) error {
	m, err := measure.Image(b.ctx, img, measure.Options{Sensing: measure.Fourier})
	if err != nil {
		return err
	}
	if err := measure.WriteFile(b.path(measurementFile), m); err != nil {
		return err
	}
	s := size{img.Width, img.Height}
	if err := writeCFL(b.path(kspaceFile), s, kspace(m)); err != nil {
		return err
	}
	return writeCFL(b.path(coilFile), s, slices.Repeat([]complex64{1}, s.pixels()))
}

func (b *bench) method(method recover.Method) *contender {
	return &contender{name: string(method), recover: func(*imgio.Image) (*imgio.Image, time.Duration, error) {
		out, err := b.parnes(1, "recover", b.path(measurementFile), "--method", string(method), "-o", b.path(resultFile))
		if err != nil {
			return nil, 0, err
		}
		img, err := imgio.ReadFile(b.path(resultFile), imgio.ReadOptions{})
		return img, out.took, err
	}}
}

func (b *bench) bart(name string, prior ...string) *contender {
	args := slices.Concat([]string{"pics", "-w1", "-i", "100"}, prior, []string{b.path(kspaceFile), b.path(coilFile), b.path(bartFile)})
	return &contender{name: name, recover: func(original *imgio.Image) (*imgio.Image, time.Duration, error) {
		out, err := b.execute(threads(1), "bart", args...)
		if err != nil {
			return nil, 0, err
		}
		img, err := readCFL(b.path(bartFile), original)
		return img, out.took, err
	}}
}
