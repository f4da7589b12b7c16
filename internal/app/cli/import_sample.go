package cli

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/samples"
)

// benchSample names the built-in readings, which are of benchSide×benchSide Walsh masks.
const (
	benchSample = job.SamplePrefix + "bench"
	benchSide   = 128
)

// presetBench sets the flags that describe the sample's instrument, unless the user did.
func presetBench(cmd *cobra.Command) error {
	for name, value := range map[string]string{
		"size": fmt.Sprintf("%dx%[1]d", benchSide), "sensing": string(measure.Walsh), "encoding": string(instrument.Binary),
	} {
		if flags := cmd.Flags(); !flags.Changed(name) {
			if err := flags.Set(name, value); err != nil {
				return err
			}
		}
	}
	return nil
}

// benchReadings simulates a single-pixel camera that looks at the camera sample, with the
// faults of a real one: noise, stray light, a fading lamp and a few spikes.
func benchReadings() (*instrument.Array, error) {
	photo, err := samples.Load("camera")
	if err != nil {
		return nil, err
	}
	scene, step := make([]float64, benchSide*benchSide), photo.Width/benchSide
	for i, v := range photo.Pix {
		scene[i/photo.Width/step*benchSide+i%photo.Width/step] += v / float64(step*step)
	}
	m, err := measure.Prepare(benchSide, benchSide, measure.Options{Sensing: measure.Walsh, Ratio: 0.4})
	if err != nil {
		return nil, err
	}
	a, err := m.Operator(0)
	if err != nil {
		return nil, err
	}
	y, whole, rng := m.Y[0], floats.Sum(scene), rand.New(rand.NewPCG(1, 1))
	a.Apply(y, scene)
	for i := range y {
		lamp := 1 - 0.03*float64(i)/float64(len(y))
		y[i] = lamp*(whole+benchSide*y[i])/2 + whole*(0.2+5e-5*rng.NormFloat64())
		if i%2000 == 1500 {
			y[i] += whole / 4
		}
	}
	return &instrument.Array{Shape: []int{len(y)}, Data: y}, nil
}

// mriSample names the built-in scan.
const mriSample = job.SamplePrefix + "mri"

// mriReadings simulates the whole k-space of the phantom, as coils × rows × columns. Each
// coil shares a part of its noise with the next, as neighbours in an array do.
func mriReadings() (*instrument.Array, error) {
	const noise, shared = 0.6, 0.3
	phantom, err := samples.Load("phantom")
	if err != nil {
		return nil, err
	}
	m, err := measure.Image(context.Background(), phantom, measure.Options{Sensing: measure.KSpace, Ratio: 1})
	if err != nil {
		return nil, err
	}
	a, rng := &instrument.Array{Shape: []int{len(m.Y) / 2, m.Height, m.Width}}, rand.New(rand.NewPCG(1, 1))
	for p, part := range m.Y {
		for i := range part {
			v := noise * rng.NormFloat64()
			part[i] += v
			m.Y[(p+2)%len(m.Y)][i] += shared * v
		}
	}
	for coil := range slices.Chunk(m.Y, 2) {
		a.Data, a.Imag = append(a.Data, coil[0]...), append(a.Imag, coil[1]...)
	}
	return a, nil
}
