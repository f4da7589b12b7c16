package arrayfile

import (
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/parnes-cs/parnes/internal/format/matfile"
	"github.com/parnes-cs/parnes/internal/format/npy"
)

// A variable is a named array of an NPZ or MATLAB file.
type variable = matfile.Variable

func readMAT(r io.ReaderAt, size int64, opts Options) (*Array, error) {
	variables, err := matfile.List(r, size)
	if err != nil {
		return nil, err
	}
	v, err := choose(variables, opts)
	if err != nil {
		return nil, err
	}
	if err := checkSize(v.Shape, opts); err != nil {
		return nil, err
	}
	a := &Array{Shape: v.Shape}
	a.Data, a.Imag, err = matfile.Read(r, size, v.Name)
	return a, err
}

func readNPZ(r io.ReaderAt, size int64, opts Options) (*Array, error) {
	archive, err := zip.NewReader(r, size)
	if err != nil {
		return nil, fmt.Errorf("damaged NPZ archive: %w", err)
	}
	var variables []variable
	members := map[string]*zip.File{}
	for _, f := range archive.File {
		if f.Name == "[Content_Types].xml" || f.Name == "content.xml" {
			return nil, errors.New("this is a spreadsheet workbook; save the sheet as CSV")
		}
		if name, ok := strings.CutSuffix(f.Name, ".npy"); ok {
			v, err := describeMember(name, f)
			if err != nil {
				return nil, fmt.Errorf("member %q: %w", f.Name, err)
			}
			variables, members[name] = append(variables, v), f
		}
	}
	if members["indptr"] != nil && members["format"] != nil || members["row"] != nil && members["format"] != nil {
		return nil, errors.New("this is a SciPy sparse matrix; save it with numpy.save(file, a.toarray()) or scipy.io.savemat")
	}
	v, err := choose(variables, opts)
	if err != nil {
		return nil, err
	}
	member, err := members[v.Name].Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = member.Close() }()
	return readNPY(member, opts)
}

func describeMember(name string, f *zip.File) (variable, error) {
	member, err := f.Open()
	if err != nil {
		return variable{}, err
	}
	defer func() { _ = member.Close() }()
	h, err := npy.ReadHeader(member)
	if errors.Is(err, npy.ErrUnsupported) {
		return variable{Name: name, Other: "not a plain numeric array"}, nil
	}
	return variable{Name: name, Shape: h.Shape}, err
}

// choose returns the variable asked for, or else the only array: settings saved
// beside it as single numbers or text do not count.
func choose(variables []variable, opts Options) (variable, error) {
	if len(variables) == 0 {
		return variable{}, errors.New("the file holds no arrays")
	}
	if name := cmp.Or(opts.Variable, opts.part); name != "" {
		at := slices.IndexFunc(variables, func(v variable) bool { return v.Name == name })
		if at < 0 {
			return variable{}, fmt.Errorf("there is no variable %q; the file holds %s", name, listOf(variables))
		}
		if v := variables[at]; v.Other != "" {
			return variable{}, fmt.Errorf("%q is %s; save its numbers as a plain array", name, v.Other)
		}
		return variables[at], nil
	}
	numeric := slices.DeleteFunc(slices.Clone(variables), func(v variable) bool { return v.Other != "" })
	arrays := slices.DeleteFunc(slices.Clone(numeric), func(v variable) bool { return elements(v.Shape) <= 1 })
	switch {
	case len(numeric) == 0:
		return variable{}, fmt.Errorf("the file holds no numeric array, only %s", listOf(variables))
	case len(arrays) == 1:
		return arrays[0], nil
	case len(variables) == 1:
		return variables[0], nil
	}
	return variable{}, fmt.Errorf("the file holds %s; pick one by writing FILE:NAME", listOf(variables))
}

func listOf(variables []variable) string {
	const most = 12
	var items []string
	for _, v := range variables[:min(len(variables), most)] {
		items = append(items, fmt.Sprintf("%.64q (%s)", v.Name, cmp.Or(v.Other, sizeText(v.Shape))))
	}
	if len(variables) > most {
		items = append(items, fmt.Sprintf("and %d more", len(variables)-most))
	}
	return strings.Join(items, ", ")
}
