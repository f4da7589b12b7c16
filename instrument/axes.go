package instrument

import (
	"cmp"
	"slices"
	"strings"
)

// An Axis says what one side of an array of k-space runs over.
type Axis string

// The axes. An array has one Row and one Column, at most one Coil, and any number of
// Slice, which also stands for echoes, frames and whatever else is a picture of its own.
const (
	Row    Axis = "row"
	Column Axis = "column"
	Coil   Axis = "coil"
	Slice  Axis = "slice"
)

// A Layout holds the values that Import found, or was given, for the fields of [Rig] of
// the same names. Axes leaves out the sides of length 1.
type Layout struct {
	Axes   []Axis `json:"axes,omitempty"`
	Centre Centre `json:"centre,omitempty"`
	Origin Centre `json:"origin,omitempty"`
}

func checkAxes(axes []Axis) error {
	count := map[Axis]int{}
	for _, axis := range axes {
		count[axis]++
	}
	known := 2 + count[Coil] + count[Slice]
	if axes != nil && (count[Row] != 1 || count[Column] != 1 || count[Coil] > 1 || known != len(axes)) {
		return messagef("%s %s: name %s and %s once each, %s at most once, and call any other axis %s",
			settingAxes, spellAxes(axes), Row, Column, Coil, Slice)
	}
	return nil
}

func spellAxes(axes []Axis) string {
	names := make([]string, len(axes))
	for i, axis := range axes {
		names[i] = string(axis)
	}
	return strings.Join(names, ",")
}

// A side is one axis of an array.
type side struct {
	Axis
	length, stride int
	// power is the greatest squared magnitude at each index.
	power profile
}

// sides are the axes of an array, in its order.
type sides []*side

func sidesOf(shape []int) sides {
	all, stride := make(sides, len(shape)), 1
	for i, length := range slices.Backward(shape) {
		all[i] = &side{length: length, stride: stride}
		stride *= length
	}
	return all
}

func (all sides) where(keep func(*side) bool) sides {
	return slices.DeleteFunc(slices.Clone(all), func(s *side) bool { return !keep(s) })
}

// long returns the sides that have more than one index.
func (all sides) long() sides { return all.where(func(s *side) bool { return s.length > 1 }) }

// of returns the side of that axis, or else one of length 1.
func (all sides) of(axis Axis) *side {
	if at := slices.IndexFunc(all, func(s *side) bool { return s.Axis == axis }); at >= 0 {
		return all[at]
	}
	return &side{Axis: axis, length: 1}
}

func (all sides) axes() (axes []Axis) {
	for _, s := range all {
		axes = append(axes, s.Axis)
	}
	return axes
}

// starts returns where each slice begins in the array.
func (all sides) starts() []int {
	starts := []int{0}
	for _, s := range all.where(func(s *side) bool { return s.Axis == Slice }) {
		var finer []int
		for _, start := range starts {
			for i := range s.length {
				finer = append(finer, start+i*s.stride)
			}
		}
		starts = finer
	}
	return starts
}

// survey sets the power along each side.
func (all sides) survey(a *Array) {
	long, top := all.long(), max(largest(a.Data), largest(a.Imag))
	for _, s := range long {
		s.power = make(profile, s.length)
	}
	if len(long) == 0 || top == 0 {
		return
	}
	last, unit := long[len(long)-1].power, 1/top
	for start := 0; start < len(a.Data); start += len(last) {
		var most float64
		re, im := a.Data[start:][:len(last)], a.Imag[start:][:len(last)]
		for i := range last {
			x, y := re[i]*unit, im[i]*unit
			power := x*x + y*y
			if power > last[i] {
				last[i] = power
			}
			if power > most {
				most = power
			}
		}
		for _, s := range long[:len(long)-1] {
			at := &s.power[start/s.stride%s.length]
			*at = max(*at, most)
		}
	}
}

// longest returns the two longest sides, in their order. The later side wins a tie.
func (all sides) longest() sides {
	sorted := slices.Clone(all)
	slices.SortStableFunc(sorted, func(a, b *side) int { return cmp.Compare(a.length, b.length) })
	return all.where(func(s *side) bool { return slices.Contains(sorted[len(sorted)-2:], s) })
}

// adopt takes the user's axes, which may leave out the sides of length 1.
func (all sides) adopt(axes []Axis, size string) error {
	named := all
	if len(axes) != len(all) {
		named = all.long()
	}
	if len(axes) != len(named) {
		return messagef("%s names %d axes, but the array is %s", settingAxes, len(axes), size)
	}
	for i, s := range named {
		s.Axis = axes[i]
	}
	return nil
}

// guess names the axes. Rows and columns are the two along which the power has the peak
// of a spectrum, or else the two longest. Every common layout has the coils beside them.
func (all sides) guess(size string) error {
	long := all.long()
	if len(long) < 2 {
		return messagef("the array is %s, but k-space has rows and columns; give the whole array, with zeros where "+
			"nothing was sampled, or give %s with the mask that these samples fill", size, settingRows)
	}
	plane := long.where(func(s *side) bool { return s.power.centre() != "" })
	if len(plane) > 2 {
		return messagef("this %s array is a spectrum along %d axes, and three-dimensional scans are not covered; "+
			"take the inverse Fourier transform along the readout, which leaves slices, or say what the axes are with %s",
			size, len(plane), settingAxes)
	} else if len(plane) < 2 {
		plane = long.longest()
	}
	plane[0].Axis, plane[1].Axis = Row, Column

	others, at := long.where(func(s *side) bool { return s.Axis == "" }), slices.Index(all, plane[0])
	for _, s := range others {
		s.Axis = Slice
	}
	after := others.where(func(s *side) bool { return s.stride < plane[0].stride })
	switch {
	case len(after) > 0:
		after[0].Axis = Coil
	case len(all) == 4 && at == 2: // as in fastMRI, even if there is one coil
		all[1].Axis = Coil
	case len(others) > 0:
		others[len(others)-1].Axis = Coil
	}
	return nil
}

// match returns the sides of an array of coil maps, named after those of k-space that
// have their lengths. Any that is left over has no name.
func (all sides) match(shape []int) sides {
	maps := sidesOf(shape).long()
	wanted := all.long()
	if len(maps) < len(wanted) { // one set for all slices
		wanted = wanted.where(func(s *side) bool { return s.Axis != Slice })
	}
	for _, want := range wanted {
		if free := maps.where(func(s *side) bool { return s.Axis == "" && s.length == want.length }); len(free) > 0 {
			free[0].Axis = want.Axis
		}
	}
	return maps
}
