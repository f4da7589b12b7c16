package instrument

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/measure"
)

// patternFamily is that of instruments that show patterns one at a time.
func patternFamily() family {
	return family{
		kinds:    []measure.Sensing{measure.Walsh, measure.Fourier, measure.Pixels, measure.Matrix},
		validate: validatePatterns,
		read:     readPatterns,
	}
}

func validatePatterns(r Rig) error {
	switch kind := r.Patterns.Sensing; {
	case kind == measure.Walsh && (r.Width&(r.Width-1) != 0 || r.Height&(r.Height-1) != 0):
		return messagef("%s %dx%d: the sides of a Walsh pattern are powers of two; give the size before any cropping, "+
			"such as %dx%d, or use %s fourier or matrix, which take any size", settingSize, r.Width, r.Height,
			1<<bits.Len(uint(r.Width-1)), 1<<bits.Len(uint(r.Height-1)), settingSensing)
	case r.Encoding.stepped() && kind != measure.Fourier:
		return messagef("%s shifts the phase of a fringe, so it needs %s",
			to(settingEncoding, r.Encoding), to(settingSensing, measure.Fourier))
	}
	return nil
}

// An importer reads the readings of patterns into m. Until they are decoded, m has a
// row for each pattern shown.
type importer struct {
	*session
	m *measure.Measurements
	// spectrum is set if the readings are values of the image's DFT.
	spectrum bool
	// grid is set if the readings came in an array of the image's size.
	grid     bool
	findings []finding
}

func readPatterns(ctx context.Context, s *session) error {
	s.Encoding = cmp.Or(s.Encoding, Signed)
	im := &importer{session: s}
	if err := im.takeMask(); err != nil {
		return err
	}
	planes, darks, err := im.split()
	if err != nil {
		return err
	}
	if err := im.takeGrids(planes, darks); err != nil {
		return err
	}
	if err := im.prepare(planes[0]); err != nil {
		return err
	}
	if im.spectrum {
		err = im.takeSpectra(planes)
	} else {
		err = im.takeReadings(ctx, planes, darks)
	}
	if err != nil {
		return err
	}
	im.report()
	if err := im.dropHoles(); err != nil {
		return err
	}
	im.normalise()
	s.Sets = append(s.Sets, im.m)
	return nil
}

// An image of more than largeImage pixels needs a reading for each maxPixelsEach of
// them. Fewer can only come from a wrong size, and would take minutes to show it.
const (
	largeImage    = 1 << 20
	maxPixelsEach = 1 << 14
)

// prepare sets m, with no more rows than a plane has readings for.
func (im *importer) prepare(plane *arrayfile.Array) (err error) {
	pixels, count := im.Width*im.Height, len(plane.Data)
	switch {
	case pixels == 0:
		return ErrNoSize
	case pixels > largeImage && pixels/count > maxPixelsEach:
		return messagef("%d readings for %d×%d pixels, where the limit is one reading for %d pixels; check %s",
			count, im.Width, im.Height, maxPixelsEach, settingSize)
	}
	if im.spectrum = im.isSpectrum(plane); im.spectrum {
		if err := im.expectSpectrum(plane); err != nil {
			return err
		}
	}
	r, byFrequency := im.Rig, im.spectrum || im.Encoding.stepped()
	if r.Patterns.Ratio == 0 && !r.listed() {
		rows := (count + im.Encoding.readings() - 1) / im.Encoding.readings()
		if byFrequency {
			rows *= 2
		}
		r.Patterns.Ratio = min(1, float64(rows)/float64(pixels))
	}
	opts, notes := r.resolve(byFrequency)
	im.Notes = append(im.Notes, notes...)
	im.m, err = r.shown(opts, byFrequency)
	return err
}

func (im *importer) takeReadings(ctx context.Context, planes, darks []*arrayfile.Array) error {
	raw, err := im.gather(planes, darks)
	if err != nil {
		return err
	}
	if im.m.Sensing == measure.Matrix {
		im.decodeMatrix()
	}
	return im.examine(ctx, raw)
}

// gather returns each plane's readings in the order taken, less the dark ones and divided by the monitor's.
func (im *importer) gather(planes, darks []*arrayfile.Array) ([][]float64, error) {
	raw := make([][]float64, len(planes))
	for p, plane := range planes {
		if plane.Imag != nil {
			return nil, messagef("the readings are complex, as only those of %s can be", to(settingSensing, measure.Fourier))
		}
		lit, err := lessDark(plane, darks[p])
		if err != nil {
			return nil, err
		}
		if raw[p], err = im.arrange(lit); err != nil {
			return nil, err
		}
	}
	if err := im.keepFirst(len(raw[0])); err != nil {
		return nil, err
	}
	return raw, im.divideByMonitor(raw)
}

// normalise rescales the readings, and their noise, to rows of unit norm.
func (im *importer) normalise() {
	m := im.m
	for p, y := range m.Y {
		for i, row := range m.Rows[p] {
			y[i] /= patternNorm(m, row)
		}
	}
	if m.Channels = len(m.Y); im.Planes.IsStack() {
		m.Planes = im.Planes
	}
	if im.Noise == nil {
		return
	}
	deviation := *im.Noise
	switch {
	case im.Encoding == Pairs:
		deviation *= math.Sqrt2
	case im.Encoding.stepped():
		deviation *= math.Sqrt(8 / float64(im.Encoding.readings()))
	case im.Encoding == Binary && (im.isTransform() || im.adapts()):
		deviation *= 2
	}
	m.Noise, m.NoiseKnown = deviation/noiseNorm(m), true
}

// isTransform reports whether the patterns are the uniform one and others of mean zero.
func (im *importer) isTransform() bool {
	return slices.Contains([]measure.Sensing{measure.Walsh, measure.Fourier}, im.Patterns.Sensing)
}
