package speed

import (
	"fmt"
	"math"
	"math/cmplx"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/internal/format/cfl"
	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/method/methods"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
	"github.com/parnes-cs/parnes/internal/sensing/kspace"
	"github.com/parnes-cs/parnes/internal/transform/dct"
	"github.com/parnes-cs/parnes/measure"
)

// BART's calibration with the smallest kernel and region that leave its PSNR as it is, and
// its recovery with the longest stable step.
const (
	bartCalibration = "ecalib -m1 -c0 -k3 -r16"
	bartRecovery    = "pics -s 1.3 -R W:6:0:%g -i %d"
)

// A brain is the fully sampled scan of the test data, as 1 × rows × columns × coils.
type brain struct {
	*arrayfile.Array
	// reference is the root sum of squares of the coil images.
	reference []float64
}

// mri adds, for each mask, the default's time beside BART's and each method's PSNR.
func (b *bench) mri() error {
	if _, err := exec.LookPath("bart"); err != nil {
		return fmt.Errorf("install bart: %w", err)
	}
	folder := filepath.Join(b.set11, "..", "mri")
	full, err := readBrain(filepath.Join(folder, "full.cfl"))
	if err != nil {
		return err
	}
	for _, mask := range []string{"mask-poisson", "mask-lines"} {
		if err := full.undersample(filepath.Join(folder, mask+".npy"), b.path("kspace.cfl")); err != nil {
			return err
		}
		if err := b.raceScan(full, mask); err != nil {
			return err
		}
		for _, name := range []string{"linear", "parnes", "tv", "nonlocal"} {
			if err := b.scoreScan(full, mask, name); err != nil {
				return err
			}
		}
	}
	return nil
}

func readBrain(path string) (*brain, error) {
	a, err := arrayfile.Read(path, arrayfile.Options{Complex: true})
	if err != nil {
		return nil, err
	}
	if len(a.Shape) != 4 || a.Shape[0] != 1 {
		return nil, fmt.Errorf("%s is %s, not 1 × rows × columns × coils", path, a.Size())
	}
	height, width, coils := a.Shape[1], a.Shape[2], a.Shape[3]
	n, fft := width*height, dct.NewFourier2D[float64](width, height, nil)
	re, im, reference := make([]float64, n), make([]float64, n), make([]float64, n)
	for c := range coils {
		for i := range n { // where frequency zero lies changes only the phase
			re[i], im[i] = a.Data[i*coils+c], a.Imag[i*coils+c]
		}
		fft.Inverse(re, im)
		for i := range n {
			at := (i/width+height/2)%height*width + (i%width+width/2)%width
			reference[at] = math.Hypot(reference[at], math.Hypot(re[i], im[i]))
		}
	}
	return &brain{a, reference}, nil
}

// undersample writes the scan with zeros where the mask has them.
func (s *brain) undersample(maskPath, path string) error {
	mask, err := arrayfile.Read(maskPath, arrayfile.Options{})
	if err != nil {
		return err
	}
	if len(mask.Data) != len(s.reference) {
		return fmt.Errorf("%s is %s, unlike the scan", maskPath, mask.Size())
	}
	values := make([]complex64, len(s.Data))
	for i := range values {
		if mask.Data[i/s.Shape[3]] != 0 {
			values[i] = complex64(complex(s.Data[i], s.Imag[i]))
		}
	}
	return cfl.Write(path, s.Shape, values)
}

// psnr scores a complex picture's magnitudes, after the best gain.
func (s *brain) psnr(re, im []float64) float64 {
	sizes := make([]float64, len(re))
	for i := range sizes {
		sizes[i] = cmplx.Abs(complex(re[i], im[i]))
	}
	floats.Scale(floats.Dot(sizes, s.reference)/floats.Dot(sizes, sizes), sizes)
	miss := floats.Distance(sizes, s.reference, 2) / math.Sqrt(float64(len(sizes)))
	return 20 * math.Log10(floats.Max(s.reference)/miss)
}

// score runs a trial that writes picture.cfl, and returns that picture's PSNR.
func (b *bench) score(s *brain, write trial) (float64, error) {
	if _, err := write(); err != nil {
		return 0, err
	}
	a, err := arrayfile.Read(b.path("picture.cfl"), arrayfile.Options{Complex: true, NaN: true})
	if err != nil {
		return 0, err
	}
	return s.psnr(a.Data, a.Imag), nil
}

// both returns the trial that is one and then the other.
func both(first, second trial) trial {
	return func() (time.Duration, error) {
		before, err := first()
		if err != nil {
			return 0, err
		}
		after, err := second()
		return before + after, err
	}
}

func (b *bench) recoverScan(method string) trial {
	return both(
		b.command(1, "import", b.path("kspace.cfl"), "--sensing", "kspace", "-o", b.path("scan.npz")),
		b.command(1, "recover", b.path("scan.npz"), "--method", method, "--complex", "-o", b.path("picture.cfl")))
}

func (b *bench) bartOn(command string, files ...string) trial {
	args := strings.Fields(command)
	for _, file := range files {
		args = append(args, b.path(file))
	}
	return func() (time.Duration, error) {
		out, err := b.execute(threads(1), "bart", args...)
		return out.took, err
	}
}

// raceScan times the default, from k-space to picture, beside BART's quickest way to that
// quality or, if it has none, to nearly its best.
func (b *bench) raceScan(s *brain, mask string) error {
	ours, calibrate := b.recoverScan("parnes"), b.bartOn(bartCalibration, "kspace", "maps")
	flags := func(at setting) string { return fmt.Sprintf(bartRecovery, at.weight, at.iterations) }
	pics := func(at setting) trial { return b.bartOn(flags(at), "kspace", "maps", "picture") }
	goal, err := b.score(s, both(calibrate, ours))
	if err != nil {
		return err
	}
	search := newSearch(320, func(at setting) (float64, error) { return b.score(s, pics(at)) })
	tuned, err := search.quickest(setting{12, 0.003, 0}, goal)
	if err != nil {
		return err
	}
	reached, err := b.score(s, pics(tuned))
	if err != nil {
		return err
	}
	times, err := b.race(ours, both(calibrate, pics(tuned)))
	if err != nil {
		return err
	}
	name := fmt.Sprintf("MRI, %s, `import` and `recover` over BART's `ecalib` and `pics`", mask)
	b.table.add(ratio(name, times[0], times[1]).
		with("%.2f dB / %.2f dB; `%s`, `%s`", goal, reached, bartCalibration, flags(tuned)))
	return nil
}

// scoreScan adds a method's PSNR. The reference shares the noise of the measured samples, so
// the PSNR before those are put back stands beside it.
func (b *bench) scoreScan(s *brain, mask, name string) error {
	psnr, err := b.score(s, b.recoverScan(name))
	if err != nil {
		return err
	}
	pix, err := b.predict(b.path("scan.npz"), methods.Lookup(name))
	if err != nil {
		return err
	}
	before := s.psnr(pix[:len(pix)/2], pix[len(pix)/2:])
	b.table.add(row{
		Name: fmt.Sprintf("MRI, %s, PSNR of `%s`", mask, name), Value: psnr,
		Detail: fmt.Sprintf("%.2f dB; %.2f dB before the samples are put back", psnr, before),
	})
	return nil
}

// predict recovers a scan as the command does, but takes all samples from the recovered image.
func (b *bench) predict(path string, m *method.Method) ([]float64, error) {
	file, err := measure.ReadFile(path, measure.ReadOptions{})
	if err != nil {
		return nil, err
	}
	model, err := kspace.Calibrate(b.ctx, sensing.ScanOf(sensing.Of(file), file.Y), nil)
	if err != nil {
		return nil, err
	}
	sys, pix := sensing.CoilSystem(sensing.Of(file), model, nil), make([]float64, 2*file.Width*file.Height)
	if m.Direct != nil {
		p := inverse.Raw(sys, nil)
		p.Noise = sys.Noise
		pix, _ = m.Direct(p, true)
	} else {
		p, units := inverse.Normalise[float32](sys, sys.Noise, math.Inf(-1), math.Inf(1), nil)
		x := make([]float32, len(pix))
		if _, err := m.Single(b.ctx, p, x, method.Request{}); err != nil {
			return nil, err
		}
		inverse.Restore(units, pix, x, nil)
	}
	model.Prediction(pix, nil)
	return pix, nil
}
