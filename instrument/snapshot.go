package instrument

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/measure"
)

func cameraFamily() family {
	return family{kinds: []measure.Sensing{measure.Snapshot}, validate: validateCamera, read: readExposures}
}

func validateCamera(r Rig) error {
	switch {
	case cmp.Or(r.Encoding, Signed) != Signed:
		return messagef("a snapshot camera shows each mask as it is, so it takes no %s", settingEncoding)
	case r.Masks != nil && r.Masks.Imag != nil:
		return messagef("%s holds complex numbers, but a mask lets through a share of the light", settingMasks)
	}
	return cmp.Or(r.Masks.check(messagef("%s", settingMasks), false), r.Patterns.Validate())
}

// readExposures makes one set of measurements from all exposures.
func readExposures(ctx context.Context, s *session) error {
	switch {
	case s.Masks == nil:
		return messagef("snapshots can only be decoded with the masks that took them; give %s", settingMasks)
	case s.Values.Imag != nil || math.IsNaN(largest(s.Values.Data)):
		return errors.New("an exposure must hold a real number for every pixel; " +
			"for a dead pixel, set it and its masks to 0")
	case s.Monitor != nil:
		return messagef("snapshots take no %s", settingMonitor)
	}
	exposures, m, err := s.fitMasks()
	if err != nil {
		return err
	}
	if s.Width != 0 && (s.Width != m.Width || s.Height != m.Height) {
		return messagef("%s %dx%d is not the %dx%d of the masks; leave it out",
			settingSize, s.Width, s.Height, m.Width, m.Height)
	}
	dark, err := s.darkFrame(exposures)
	if err != nil {
		return err
	}
	for i := 0; i < exposures.count && ctx.Err() == nil; i++ {
		y := exposures.picture(i, 0, exposures.width)
		floats.Sub(y, dark)
		m.Y = append(m.Y, y)
	}
	if s.Noise != nil {
		m.Noise, m.NoiseKnown = *s.Noise, true
	}
	if err := cmp.Or(ctx.Err(), m.Validate()); err != nil {
		return err
	}
	s.checkCode(m)
	s.Sets = append(s.Sets, m)
	return nil
}

// fitMasks finds the sides of the exposures and of the masks, and returns all but the readings.
func (s *session) fitMasks() (pile, *measure.Measurements, error) {
	exposures, disperse := pilesOf(s.Values), s.Patterns.Disperse
	if exposures == nil {
		return pile{}, nil, messagef("the readings are a %s array, but an exposure is height × width, and × snapshots "+
			"if there are several", s.Values.table().Size())
	}
	masks, err := s.maskPiles()
	if err != nil {
		return pile{}, nil, err
	}
	for _, e := range exposures {
		for _, p := range masks {
			planes, shift := planesIn(e, p, disperse)
			if planes < 2 || planes > sensing.MaxMasks {
				continue
			}
			m := &measure.Measurements{Arrays: p.masks(shift), Header: measure.Header{
				Version: sensing.Snapshot.Version, Sensing: measure.Snapshot, Disperse: disperse, Depth: imgio.Float64,
				Width: e.width - disperse*(planes-1), Height: e.height, Channels: planes * e.count, Planes: s.Planes,
			}}
			if m.Planes == "" && disperse > 0 {
				m.Planes = imgio.Bands
			} else if m.Planes == "" {
				m.Planes = imgio.Frames
			}
			return e, m, nil
		}
	}
	return pile{}, nil, messagef("the exposures (a %s array) are %v, and the masks (a %s array) are %v: %v",
		s.Values.table().Size(), exposures[0], s.Masks.table().Size(), masks[0], mismatch(exposures[0], masks[0], disperse))
}

// planesIn returns how many planes the masks code into an exposure, or 0 if they do not fit it. Masks
// may be given as the sensor sees them, each shift columns on from the last.
func planesIn(e, masks pile, disperse int) (planes, shift int) {
	switch extra := e.width - masks.width; {
	case e.height != masks.height:
	case extra == 0 && e.width > disperse*(masks.count-1):
		return masks.count, disperse
	case disperse > 0 && extra > 0 && extra%disperse == 0 && (masks.count == 1 || masks.count == extra/disperse+1):
		return extra/disperse + 1, 0
	}
	return 0, 0
}

// mismatch says why masks do not fit an exposure.
func mismatch(e, masks pile, disperse int) *Message {
	extra := e.width - masks.width
	switch planes, _ := planesIn(e, masks, disperse); {
	case planes > sensing.MaxMasks:
		return messagef("that makes %d planes in an exposure, over the limit of %d", planes, sensing.MaxMasks)
	case planes == 1:
		return messagef("one mask of an exposure's own size codes only one plane; give a mask for each frame")
	case e.height != masks.height && e.height == masks.width:
		return messagef("one of them seems to be transposed")
	case e.height > masks.height && extra == 0:
		return messagef("their heights must agree; if the bands are dispersed downward, transpose both")
	case e.height != masks.height || extra < 0:
		return messagef("crop them to the same part of the sensor")
	case disperse == 0:
		return messagef("if the %d further columns come from a prism, give %s, the columns from one band to the next",
			extra, settingDisperse)
	case extra%disperse != 0:
		return messagef("the %d further columns are no multiple of %v", extra, to(settingDisperse, disperse))
	}
	return messagef("%v does not spread %d bands over %d further columns",
		to(settingDisperse, disperse), masks.count, extra)
}

// darkFrame returns what to subtract from each exposure: a level, or the mean of some dark frames.
func (s *session) darkFrame(e pile) ([]float64, error) {
	dark := make([]float64, e.width*e.height)
	if s.Dark == nil {
		return dark, nil
	}
	if len(s.Dark.Data) == 1 {
		return slices.Repeat(s.Dark.Data, len(dark)), nil
	}
	for _, p := range pilesOf(s.Dark) {
		if p.width == e.width && p.height == e.height {
			for i := range p.count {
				floats.AddScaled(dark, 1/float64(p.count), p.picture(i, 0, p.width))
			}
			return dark, nil
		}
	}
	return nil, messagef("%s is a %s array, but the exposures are %v; give one level, or dark frames of that size",
		settingDark, s.Dark.table().Size(), e)
}

// checkCode compares the brightest exposure with the pattern of the masks, and blurs them to match.
func (s *session) checkCode(m *measure.Measurements) {
	brightest := slices.MaxFunc(m.Y, func(a, b []float64) int { return cmp.Compare(floats.Sum(a), floats.Sum(b)) })
	camera := sensing.CameraOf(sensing.Of(m), len(brightest), 0)
	if camera.Contradicts(brightest) {
		s.warnf("the exposures do not show the pattern of %s, so expect noise: "+
			"check that these are the camera's masks, and that they are not shifted, mirrored or transposed", settingMasks)
		return
	}
	switch masks, share := camera.Defocus(brightest); {
	case share > 0 && s.NoCorrection:
		s.warnf("the exposures show the masks less sharply than %s has them, so expect stripes and ghosts", settingMasks)
	case share > 0:
		copy(camera.Masks, masks)
		s.notef("the exposures show the masks less sharply than %s has them, so they were blurred by %.1f pixels; "+
			"%s leaves them as they are", settingMasks, math.Sqrt(2*float64(share)), settingNoCorrection)
	}
}
