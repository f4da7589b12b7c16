package sensing

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
	"github.com/parnes-cs/parnes/internal/sensing/snapshot"
)

// MasksArray is the side array of Snapshot: masks × height × width.
const MasksArray = "masks"

// Snapshot sums masked planes into exposures, and has a list of readings for each, in row
// order. Without dispersion an exposure holds a plane for each mask, and the last may hold
// fewer. With it, the exposure's width tells its planes, and one mask may serve them all.
var Snapshot = &Kind{
	Name: "snapshot", Summary: "masked frames or bands, summed into one exposure",
	Version: 2, Takes: []Option{TakesMasks, TakesDisperse}, Arrays: []string{MasksArray},
	PlanBytes: 32, Traits: Traits{Instrument: true},
	Stackwise: &Stackwise{
		Check: checkExposures, Simulate: simulateExposures, Pose: poseExposure,
		Parts: func(_ Setup, y [][]float64) int { return len(y) },
	},
}

// defaultExposure is the number of planes in an exposure if nothing else tells it.
const defaultExposure = 8

// MaxMasks bounds the planes of one exposure, whose mixing costs their square.
const MaxMasks = 256

// MasksFor returns the number of masks that gives about that ratio, or the default for 0.
func MasksFor(ratio float64) int {
	if ratio == 0 {
		return defaultExposure
	}
	return int(min(math.Round(1/ratio), MaxMasks+1))
}

// DispersedRatio returns the ratio of an exposure that holds all bands.
func DispersedRatio(width, bands, disperse int) float64 {
	return (1 + float64(disperse)*float64(bands-1)/float64(width)) / float64(bands)
}

// DrawMasks returns masks of zeros and ones, each pixel open by the toss of a coin.
func DrawMasks(width, height, count int, seed uint64) Array {
	masks := Array{Shape: []int{count, height, width}, Values: make([]float32, count*height*width)}
	for plane := range count {
		rng, mask := seeded.New(seed, seeded.Rows.Of(plane)), masks.Values[plane*height*width:][:height*width]
		for i := range mask {
			mask[i] = float32(rng.Uint64() >> 63)
		}
	}
	return masks
}

// CameraOf returns the camera that takes exposure i, if each has so many pixels.
func CameraOf(s Setup, pixels, i int) snapshot.Camera {
	masks := s.Arrays[MasksArray]
	c := snapshot.Camera{Width: s.Width, Height: s.Height, Disperse: s.Disperse, Masks: masks.Values}
	if s.Disperse > 0 {
		c.Planes = (pixels/s.Height-s.Width)/s.Disperse + 1
		return c
	}
	c.Planes = min(masks.Shape[0], s.Planes-i*masks.Shape[0])
	return c
}

func checkMasks(s Setup) error {
	switch masks, given := s.Arrays[MasksArray]; {
	case !given:
		return fmt.Errorf("snapshot sensing needs the array %q", MasksArray)
	case s.Planes < 2 || s.Meaning == Complex:
		return errors.New("a snapshot codes several frames or bands into one exposure, but this is a single picture; " +
			"give a video or a spectral cube, and say which its planes are")
	case len(masks.Shape) != 3 || masks.Shape[1] != s.Height || masks.Shape[2] != s.Width:
		return fmt.Errorf("the masks have the shape %v, but planes %d wide and %d high need masks × %[3]d × %[2]d",
			masks.Shape, s.Width, s.Height)
	}
	return nil
}

func checkExposures(s Setup, y [][]float64) error {
	if err := checkMasks(s); err != nil {
		return err
	}
	c, masks := CameraOf(s, len(y[0]), 0), s.Arrays[MasksArray].Shape[0]
	last := CameraOf(s, len(y[0]), len(y)-1)
	switch {
	case c.Planes < 1 || len(y[0]) != c.SensorWidth()*c.Height:
		return fmt.Errorf("an exposure has %d pixels, which planes of %d×%d with a dispersion of %d cannot give",
			len(y[0]), s.Width, s.Height, s.Disperse)
	case c.Planes > MaxMasks:
		return fmt.Errorf("an exposure would hold %d planes, over the limit of %d", c.Planes, MaxMasks)
	case last.Planes < 1 || (len(y)-1)*c.Planes+last.Planes != s.Planes:
		return fmt.Errorf("%d exposures of %d planes each do not make %d planes", len(y), c.Planes, s.Planes)
	case s.Disperse > 0 && masks != 1 && masks != c.Planes:
		return fmt.Errorf("%d dispersed bands need one mask, or one each, but there are %d", c.Planes, masks)
	case vec.NormInf(c.Masks[:min(masks, last.Planes)*s.Pixels()]) == 0:
		return errors.New("the masks are zero everywhere, so no light reaches the sensor")
	}
	return nil
}

func simulateExposures(s *Setup, ratio float64, pix []float64, _ *par.Team) (y [][]float64, err error) {
	masks, given := s.Arrays[MasksArray]
	count := min(MasksFor(ratio), s.Planes)
	if s.Disperse > 0 {
		if own := DispersedRatio(s.Width, s.Planes, s.Disperse); ratio != 0 && math.Abs(ratio/own-1) > 0.01 {
			return nil, fmt.Errorf("a dispersed snapshot holds all bands, which fixes its ratio at %.3g; "+
				"leave the ratio out", own)
		}
		count, ratio = 1, 0
		if float64(s.Disperse)*float64(s.Planes) > 16*float64(s.Width) {
			return nil, fmt.Errorf("a dispersion of %d would spread %d bands over more than 16 times the image's width of %d",
				s.Disperse, s.Planes, s.Width)
		}
	}
	if !given {
		masks = DrawMasks(s.Width, s.Height, count, s.Seed)
		s.Arrays[MasksArray] = masks
	}
	if err := checkMasks(*s); err != nil {
		return nil, err
	}
	if ratio != 0 && count > masks.Shape[0] {
		return nil, fmt.Errorf("a ratio of %v needs %d masks, but %d are given; raise the ratio, or leave it out",
			ratio, count, masks.Shape[0])
	} else if ratio != 0 {
		s.Arrays[MasksArray] = Array{[]int{count, s.Height, s.Width}, slices.Clone(masks.Values[:count*s.Pixels()])}
	}
	for len(pix) > 0 {
		c := CameraOf(*s, (s.Width+s.Disperse*(s.Planes-1))*s.Height, len(y))
		y, pix = append(y, c.Expose(pix)), pix[c.Planes*s.Pixels():]
	}
	return y, checkExposures(*s, y)
}

// enoughClosed is the number of closed pixels that show the noise by themselves.
const enoughClosed = 30

func poseExposure(_ context.Context, s Setup, y [][]float64, part int, _ *par.Team) (*System, error) {
	sensor := snapshot.NewSensor(CameraOf(s, len(y[part]), part))
	open, closed := sensor.Split(y[part])
	if s.Planes = sensor.Planes; s.Meaning == RGB && s.Planes != 3 {
		s.Meaning = Bands
	}
	sys := &System{
		Setup: s, Channels: []Channel{{Y: open, Gains: sensor.Gains}},
		Single: sensorBasis[float32](sensor), Double: sensorBasis[float64](sensor),
		Unexplained: vec.Norm2(closed), Redundant: len(closed),
	}
	if len(closed) < enoughClosed {
		// Rounding at least, since 0 would ask for trial recoveries, which take long here.
		sys.Noise = max(sensor.Noise(y[part]), 1e-9*vec.NormInf(y[part]))
	}
	// Light is not negative, though a simulated image may be.
	noise := max(sys.Noise, sys.Unexplained/math.Sqrt(float64(max(len(closed), 1))))
	sys.NonNegative = slices.Min(sensor.Masks) >= 0 && slices.Min(y[part]) >= -6*noise
	if sys.NonNegative {
		sys.Ceiling = sensor.Ceiling(y[part])
	}
	return sys, nil
}

func sensorBasis[T simd.Float](sensor *snapshot.Sensor) Basis[T] {
	return func(_ *System, team *par.Team) []linop.Operator[T] {
		return []linop.Operator[T]{snapshot.NewOperator[T](sensor, team)}
	}
}
