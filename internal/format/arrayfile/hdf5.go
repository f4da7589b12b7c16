package arrayfile

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/parnes-cs/parnes/internal/format/hdf5"
	"github.com/parnes-cs/parnes/internal/format/npy"
)

func listHDF5(in *input, opts Options) ([]entry, error) {
	nodes, err := hdf5.List(in, in.size, func(string) bool { return false })
	var entries []entry
	for _, n := range nodes {
		if n.Dataset != nil || n.Other != "" {
			entries = append(entries, datasetEntry(n, false, opts))
		}
	}
	return entries, err
}

// datasetEntry describes a node that is not a group. MATLAB's have their axes
// in reverse order.
func datasetEntry(n hdf5.Node, fortran bool, opts Options) entry {
	d := n.Dataset
	if d == nil {
		return entry{Variable: Variable{Name: n.Path, Other: n.Other}}
	}
	shape := slices.Clone(d.Shape)
	if fortran {
		slices.Reverse(shape)
	}
	return entry{Variable{Name: n.Path, Shape: shape}, func() (stored, error) {
		complete, err := d.Complete()
		if err == nil && !complete {
			opts.Warn(fmt.Sprintf("part of %.64q was never written, and reads as its fill value", n.Path))
		}
		return stored{shape: shape, dtype: d.DType, fortran: fortran, read: d.Read, inPieces: true}, err
	}}
}

// matlabOthers names the classes that are not numbers, though some are stored as such.
var matlabOthers = map[string]string{"char": "text", "cell": "a cell array"}

var matlabNumbers = strings.Fields("double single logical int8 int16 int32 int64 uint8 uint16 uint32 uint64")

// listMAT73 lists an HDF5 file that MATLAB wrote, under the names and shapes
// that a -v7 file would give.
func listMAT73(in *input, opts Options) ([]entry, error) {
	// MATLAB keeps the contents of cells and objects in #refs# and #subsystem#.
	nodes, err := hdf5.List(in, in.size, func(path string) bool { return strings.HasPrefix(path, "#") })
	datasets := map[string]*hdf5.Dataset{}
	for _, n := range nodes {
		datasets[n.Path] = n.Dataset
	}
	var entries []entry
	closed := map[string]bool{} // groups whose members are not variables, by path and slash
	for _, n := range nodes {
		if closed[n.Path[:strings.LastIndexByte(n.Path, '/')+1]] {
			closed[n.Path+"/"] = true
			continue
		}
		class := string(bytes.TrimRight(n.Attributes["MATLAB_class"], "\x00"))
		e := datasetEntry(n, true, opts)
		switch {
		case n.Attributes["MATLAB_empty"] != nil:
			e.Other = "empty"
		case matlabOthers[class] != "":
			e.Other = matlabOthers[class]
		case class != "" && class != "struct" && !slices.Contains(matlabNumbers, class):
			e.Other = "an object, such as a table"
		case n.Attributes["MATLAB_sparse"] != nil:
			e = sparseEntry(n, datasets, opts)
		case n.Dataset == nil && n.Other == "":
			continue
		}
		e.Name, closed[n.Path+"/"] = strings.ReplaceAll(n.Path, "/", "."), true
		entries = append(entries, e)
	}
	return entries, err
}

// sparseEntry describes a group that holds compressed columns. One of nothing
// but zeros has only their starts.
func sparseEntry(n hdf5.Node, datasets map[string]*hdf5.Dataset, opts Options) entry {
	height, starts := n.Attributes["MATLAB_sparse"], datasets[n.Path+"/jc"]
	if len(height) != 8 || starts == nil || elements(starts.Shape) == 0 {
		return entry{Variable: Variable{Other: "a damaged sparse matrix"}}
	}
	rows := npy.Reals[float64](&npy.Array{DType: npy.Uint64, Data: height})[0]
	shape := []int{int(min(rows, math.MaxInt32)), min(elements(starts.Shape)-1, math.MaxInt32)}
	return entry{Variable{Shape: shape}, func() (stored, error) {
		err := checkSparseShape(shape, opts)
		var parts [3]*npy.Array
		for i, name := range []string{"jc", "ir", "data"} {
			parts[i] = &npy.Array{DType: npy.Float64}
			if d := datasets[n.Path+"/"+name]; d != nil && err == nil {
				if parts[i].DType, err = d.DType, checkSize(d.Shape, d.DType, opts); err == nil {
					parts[i].Data, err = d.Read(0, elements(d.Shape))
				}
			}
		}
		if err != nil {
			return stored{}, err
		}
		return fromCompressed(shape, 1, parts[0], parts[1], parts[2])
	}}
}
