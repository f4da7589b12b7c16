package sensing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/sensing/kspace"
)

// The side arrays of KSpace.
const (
	// SampledArray is height × width, and not zero where k-space is sampled. Frequency
	// zero lies at row height/2 and column width/2.
	SampledArray = "mask"
	// CoilsArray is coils × 2 × height × width: the real and the imaginary part of each
	// coil's map. Without it, the maps are estimated.
	CoilsArray = "coils"
)

// KSpace is a two-dimensional Cartesian MRI scan of a complex image. Each coil has two
// lists of readings: the real parts of its samples in row order, then the imaginary parts.
var KSpace = &Kind{
	Name: "kspace", Summary: "an MRI scan: lines or points of the spectrum, through several coils",
	Version: 2, Takes: []Option{TakesMask}, Arrays: []string{SampledArray, CoilsArray},
	PlanBytes: kspace.PixelBytes,
	Traits:    Traits{Instrument: true, Coils: true},
	Thin:      thinScan,
	Stackwise: &Stackwise{Check: checkScan, Simulate: simulateScan, Pose: poseScan},
}

// ScanOf returns the scan that valid readings of KSpace describe. It shares their memory.
func ScanOf(s Setup, y [][]float64) *kspace.Scan {
	return &kspace.Scan{
		Mask:  kspace.MaskOf(s.Width, s.Height, s.Arrays[SampledArray].Values),
		Parts: y, Maps: s.Arrays[CoilsArray].Values,
	}
}

func checkScan(s Setup, y [][]float64) error {
	if s.Meaning != Complex {
		return errors.New("k-space is that of a complex image, so the planes must be complex")
	}
	return cmp.Or(checkScanArrays(s), ScanOf(s, y).Check())
}

func checkScanArrays(s Setup) error {
	size := []int{s.Height, s.Width}
	if shape := s.Arrays[SampledArray].Shape; !slices.Equal(shape, size) {
		return fmt.Errorf("the array %q has the shape %v, but the image needs %v", SampledArray, shape, size)
	}
	maps, ok := s.Arrays[CoilsArray]
	if ok && !slices.Equal(maps.Shape[min(1, len(maps.Shape)):], []int{2, s.Height, s.Width}) {
		return fmt.Errorf("the array %q has the shape %v, not coils × 2 × %d × %d", CoilsArray, maps.Shape, s.Height, s.Width)
	}
	return nil
}

// A simulated scan has this many coils, and by default this share of the columns.
const simulatedCoils, simulatedRatio = 8, 0.25

// simulateScan does not store the maps that it draws: a scanner does not know them either.
func simulateScan(s *Setup, ratio float64, pix []float64, team *par.Team) ([][]float64, error) {
	if s.Planes != 1 && s.Meaning != Complex {
		return nil, errors.New("k-space is that of one grey or complex image; measure this one in grey")
	}
	if _, given := s.Arrays[SampledArray]; !given {
		s.Arrays[SampledArray] = ScanArrays(&kspace.Scan{Mask: kspace.Full(s.Width, s.Height)})[SampledArray]
		ratio = cmp.Or(ratio, simulatedRatio)
	}
	if err := checkScanArrays(*s); err != nil {
		return nil, err
	}
	mask := ScanOf(*s, nil).Mask
	if ratio != 0 && len(mask.Sampled) > 0 {
		mask, _ = mask.Thin(ratio/mask.Share(), s.Seed)
	}
	maps := s.Arrays[CoilsArray].Values
	if maps == nil {
		maps = kspace.RingMaps(s.Width, s.Height, simulatedCoils)
	}
	scan := kspace.Simulate(pix, mask, maps, team)
	scan.Maps = s.Arrays[CoilsArray].Values
	s.Planes, s.Meaning, s.Arrays = 2, Complex, ScanArrays(scan)
	return scan.Parts, scan.Check()
}

// ScanArrays returns the side arrays that describe a scan.
func ScanArrays(scan *kspace.Scan) map[string]Array {
	arrays := map[string]Array{SampledArray: {Shape: []int{scan.Height, scan.Width}, Values: scan.Marks()}}
	if scan.Maps != nil {
		arrays[CoilsArray] = Array{Shape: []int{scan.Coils(), 2, scan.Height, scan.Width}, Values: scan.Maps}
	}
	return arrays
}

func thinScan(a Acquisition, m int) (Acquisition, error) {
	scan := ScanOf(a.Setup, a.Y).Keep(float64(m)/float64(len(a.Y[0])), a.Setup.Seed)
	a.Y, a.Setup.Arrays = scan.Parts, ScanArrays(scan)
	return a, nil
}

func poseScan(ctx context.Context, s Setup, y [][]float64, _ int, team *par.Team) (*System, error) {
	model, err := kspace.Calibrate(ctx, ScanOf(s, y), team)
	if err != nil {
		return nil, err
	}
	return CoilSystem(s, model, team), nil
}

// CoilSystem poses a calibrated scan.
func CoilSystem(s Setup, model *kspace.Model, team *par.Team) *System {
	return &System{
		Setup: s, Channels: []Channel{{Y: model.Readings(team)}},
		Single: coilBasis[float32](model), Double: coilBasis[float64](model),
		Steps: 1, Ratio: model.Share(), Noise: model.Noise,
		Finish: func(pix []float64) { model.Picture(pix, team) }, Restores: true,
	}
}

func coilBasis[T simd.Float](model *kspace.Model) Basis[T] {
	return func(_ *System, team *par.Team) []linop.Operator[T] {
		return []linop.Operator[T]{kspace.NewOperator[T](model, team)}
	}
}
