package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/internal/format/npy"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/measure"
)

// fastMRIName is the name of k-space in the files of the fastMRI data set.
const fastMRIName = "kspace"

// A volume is a file in fastMRI's layout. It may hold gigabytes, so it is imported a slice at
// a time. The middle slice comes first, since the outer ones may show nothing but noise.
type volume struct{ *arrayfile.Source }

// openVolume returns nil for any other input, and leaves its faults to the usual reader.
func openVolume(q *importRequest) *volume {
	if ext := strings.ToLower(filepath.Ext(arrayfile.File(q.input))); ext != ".h5" && ext != ".hdf5" {
		return nil
	}
	opts := q.pick
	opts.Complex, opts.Prefer = true, []string{fastMRIName}
	source, err := arrayfile.Open(q.ctx, q.input, opts)
	if err != nil {
		return nil
	}
	v, outer := &volume{source}, len(source.Shape)-2
	if v.Name != fastMRIName || !v.DType.IsComplex() || outer < 1 || outer > 2 || v.count() == 1 ||
		slices.Max(v.Shape[:outer]) >= slices.Min(v.Shape[outer:]) || outer == 2 && v.peaksInTheMiddle() {
		v.Close()
		return nil
	}
	if outer == 1 {
		q.tell(q.input + ": three axes are taken for the slices of one coil, as in fastMRI; " +
			"if they are coils, give --axes coil,row,column")
	}
	return v
}

// peaksInTheMiddle reports whether the slices may be a third axis of k-space, which only
// a look at all of them can settle.
func (v *volume) peaksInTheMiddle() bool {
	const peak = 4
	var tops [3]float64
	for i, slice := range []int{0, v.count() / 2, v.count() - 1} {
		if a, err := v.values(slice); err == nil {
			tops[i] = max(vec.NormInf(a.Data), vec.NormInf(a.Imag))
		}
	}
	return tops[1] > peak*max(tops[0], tops[2])
}

func (v *volume) count() int { return v.Shape[0] }

func (v *volume) values(slice int) (*instrument.Array, error) {
	defer job.SpareMemory(npy.Header{Shape: v.Shape[1:]}.Len())()
	a, err := v.Slice(0, slice)
	if err != nil {
		return nil, err
	}
	re, im := a.Parts()
	return &instrument.Array{Shape: a.Shape, Data: re, Imag: im}, nil
}

// adopt makes the import of the middle slice stand for the file, and has the other slices
// read as that one was. A note tells of a centring that the rig cannot state.
func (v *volume) adopt(rig *instrument.Rig, middle *instrument.Result) {
	if rig.Axes = middle.Layout.Axes; middle.Notes == nil {
		rig.Centre, rig.Origin = middle.Layout.Centre, middle.Layout.Origin
	}
	middle.Layout.Axes = append([]instrument.Axis{instrument.Slice}, rig.Axes...)
}

// measurements imports a slice, which becomes the only set that held keeps in memory.
func (v *volume) measurements(q *importRequest, slice int, held *instrument.Result) (*measure.Measurements, error) {
	held.Sets = nil
	readings := q.readings
	var err error
	if readings.Values, err = v.values(slice); err != nil {
		return nil, err
	}
	result, err := q.rig.Import(q.ctx, readings)
	if err != nil {
		return nil, fmt.Errorf("%s: slice %d: %w", q.input, slice+1, withFlags(err))
	}
	held.Sets = result.Sets
	return result.Sets[0], nil
}
