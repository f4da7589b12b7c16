package speed

import (
	"fmt"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/format/cfl"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/metric"
)

// A sampled image has the same Fourier samples on disk in our format and in BART's.
// The names of its files start with stem.
type sampled struct {
	original *imgio.Image
	stem     string
}

// A contender recovers one image in a process of its own, on one thread.
type contender func(sampled) (*imgio.Image, time.Duration, error)

// A bartPrior is one of the priors of bart pics.
type bartPrior struct {
	name  string
	start setting
	flags func(setting) string
}

var (
	bartWavelets = bartPrior{"default wavelets", setting{16, 0.002, 0}, func(s setting) string {
		return fmt.Sprintf("-R W:3:0:%g -i %d", s.weight, s.iterations)
	}}
	bartHaar = bartPrior{"Haar wavelets", setting{16, 0.002, 0}, func(s setting) string {
		return fmt.Sprintf("-R W:3:0:%g --wavelet haar -i %d", s.weight, s.iterations)
	}}
	bartTV = bartPrior{"TV", setting{8, 0.001, 0.03}, func(s setting) string {
		return fmt.Sprintf("-R T:3:0:%g -u %g -i %d", s.weight, s.rho, s.iterations)
	}}
)

func (b *bench) besideBART() error {
	if _, err := exec.LookPath("bart"); err != nil {
		return fmt.Errorf("install bart: %w", err)
	}
	paths, err := b.images()
	if err != nil {
		return err
	}
	set := make([]sampled, len(paths))
	for i, path := range paths {
		set[i].stem = b.path(fmt.Sprint("image", i))
		if err := b.sample(&set[i], path); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	wavelets, err := b.better(set, bartWavelets, bartHaar)
	if err != nil {
		return err
	}
	if err := b.duel(set, "parnes", wavelets); err != nil {
		return err
	}
	return b.duel(set, "tv", bartTV)
}

// better returns the prior that scores higher from its start.
func (b *bench) better(set []sampled, one, other bartPrior) (bartPrior, error) {
	first, err := meanPSNR(set, b.bart(one.flags(one.start)))
	if err != nil {
		return one, err
	}
	second, err := meanPSNR(set, b.bart(other.flags(other.start)))
	if second > first {
		return other, err
	}
	return one, err
}

// duel adds the row for a method, at its defaults, beside BART's quickest way to the
// same quality. If BART never gets there, a second row has the method stop at BART's.
func (b *bench) duel(set []sampled, method string, prior bartPrior) error {
	ours := b.method("--method", method)
	goal, err := meanPSNR(set, ours)
	if err != nil {
		return err
	}
	const most = 64
	search := newSearch(most, func(s setting) (float64, error) { return meanPSNR(set, b.bart(prior.flags(s))) })
	tuned, err := search.quickest(prior.start, goal)
	if err != nil {
		return err
	}
	var reached float64
	theirs, err := inTurn(set, b.bart(prior.flags(tuned)), &reached)()
	if err != nil {
		return err
	}
	add := func(name string, ours contender) error {
		var psnr float64
		times, err := b.race(inTurn(set, ours, &psnr))
		if err != nil {
			return err
		}
		name = fmt.Sprintf("%s, Fourier samples, `%s` over BART's %s", b.setName(), name, prior.name)
		b.table.add(ratio(name, times[0], theirs).with("%.2f dB / %.2f dB; `%s`", psnr, reached, prior.flags(tuned)))
		return nil
	}
	if err := add(method, ours); err != nil || reached >= goal {
		return err
	}
	cut := func(s setting) contender { return b.method("--method", method, "--max-iter", fmt.Sprint(s.iterations)) }
	search = newSearch(most, func(s setting) (float64, error) { return meanPSNR(set, cut(s)) })
	short, err := search.quickest(setting{iterations: 4}, reached)
	if err != nil {
		return err
	}
	return add(fmt.Sprintf("%s --max-iter %d", method, short.iterations), cut(short))
}

// meanPSNR recovers the images on all cores.
func meanPSNR(set []sampled, c contender) (mean float64, err error) {
	var group errgroup.Group
	group.SetLimit(runtime.NumCPU())
	scores := make([]float64, len(set))
	for i, s := range set {
		group.Go(func() error {
			img, _, err := c(s)
			if err == nil {
				scores[i], err = metric.PSNR(s.original, img)
			}
			return err
		})
	}
	err = group.Wait()
	for _, psnr := range scores {
		mean += psnr / float64(len(set))
	}
	return mean, err
}

// inTurn returns the trial that recovers the images one after another, and sets mean to their PSNR.
func inTurn(set []sampled, c contender, mean *float64) trial {
	return func() (total time.Duration, err error) {
		*mean = 0
		for _, s := range set {
			img, took, err := c(s)
			if err != nil {
				return 0, err
			}
			psnr, err := metric.PSNR(s.original, img)
			if err != nil {
				return 0, err
			}
			total, *mean = total+took, *mean+psnr/float64(len(set))
		}
		return total, nil
	}
}

// sample reads an image and writes its samples, with one uniform coil for BART.
func (b *bench) sample(s *sampled, path string) error {
	img, err := imgio.ReadFile(path, imgio.ReadOptions{})
	if err != nil {
		return err
	}
	s.original = img.Grey()
	m, err := measure.Image(b.ctx, s.original, measure.Options{Sensing: measure.Fourier})
	if err != nil {
		return err
	}
	if err := measure.WriteFile(s.stem+".npz", m); err != nil {
		return err
	}
	shape := []int{img.Height, img.Width}
	if err := cfl.Write(s.stem+"-kspace.cfl", shape, bartSamples(m)); err != nil {
		return err
	}
	return cfl.Write(s.stem+"-coil.cfl", shape, slices.Repeat([]complex64{1}, img.Width*img.Height))
}

func (b *bench) method(flags ...string) contender {
	return func(s sampled) (*imgio.Image, time.Duration, error) {
		out, err := b.parnes(1, append([]string{"recover", s.stem + ".npz", "-o", s.stem + ".png"}, flags...)...)
		if err != nil {
			return nil, 0, err
		}
		img, err := imgio.ReadFile(s.stem+".png", imgio.ReadOptions{})
		return img, out.took, err
	}
}

func (b *bench) bart(flags string) contender {
	return func(s sampled) (*imgio.Image, time.Duration, error) {
		args := append(strings.Fields("pics -w1 "+flags), s.stem+"-kspace", s.stem+"-coil", s.stem+"-result")
		out, err := b.execute(threads(1), "bart", args...)
		if err != nil {
			return nil, 0, err
		}
		img, err := readCFL(s.stem+"-result", s.original)
		return img, out.took, err
	}
}
