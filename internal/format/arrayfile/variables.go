package arrayfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Variable is a named array of an NPZ, MATLAB or HDF5 file.
type Variable struct {
	Name  string
	Shape []int
	// Other says what the variable is if it cannot be read as numbers.
	Other string
}

type entry struct {
	Variable
	open func() (stored, error)
}

// choose returns the variable asked for, or a preferred one, or else the only
// array: settings saved beside it as single numbers or text do not count.
func choose(entries []entry, opts Options) (entry, error) {
	if len(entries) == 0 {
		return entry{}, errors.New("the file holds no arrays")
	}
	if name := cmp.Or(opts.Variable, opts.part); name != "" {
		e, ok := find(entries, name)
		switch {
		case !ok:
			return entry{}, fmt.Errorf("there is no variable %q; the file holds %s", name, listOf(entries))
		case e.Other != "":
			return entry{}, fmt.Errorf("%q is %s; save its numbers as a plain array", name, e.Other)
		}
		return e, nil
	}
	numeric := slices.DeleteFunc(slices.Clone(entries), func(e entry) bool { return e.Other != "" })
	for _, name := range opts.Prefer {
		if e, ok := find(numeric, name); ok {
			return e, nil
		}
	}
	arrays := slices.DeleteFunc(slices.Clone(numeric), func(e entry) bool { return elements(e.Shape) <= 1 })
	switch {
	case len(numeric) == 0:
		return entry{}, fmt.Errorf("the file holds no numeric array, only %s", listOf(entries))
	case len(arrays) == 1:
		return arrays[0], nil
	case len(entries) == 1:
		return entries[0], nil
	}
	return entry{}, fmt.Errorf("the file holds %s; pick one by writing FILE:NAME", listOf(entries))
}

// find also takes a path such as /rig/readings for the name rig/readings, or
// for MATLAB's rig.readings.
func find(entries []entry, name string) (entry, bool) {
	path := strings.TrimPrefix(name, "/")
	for _, spelling := range []string{name, path, strings.ReplaceAll(path, "/", ".")} {
		if at := slices.IndexFunc(entries, func(e entry) bool { return e.Name == spelling }); at >= 0 {
			return entries[at], true
		}
	}
	return entry{}, false
}

func listOf(entries []entry) string {
	const most = 12
	var items []string
	for _, v := range entries[:min(len(entries), most)] {
		items = append(items, fmt.Sprintf("%.64q (%s)", v.Name, cmp.Or(v.Other, sizeText(v.Shape))))
	}
	if len(entries) > most {
		items = append(items, fmt.Sprintf("and %d more", len(entries)-most))
	}
	return strings.Join(items, ", ")
}
