package instrument

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/measure"
)

// A pile is one way to read an array as pictures of one size.
type pile struct {
	data                 []float64
	width, height, count int
	// first says that the pictures run along the array's first side, and not its last.
	first bool
}

// pilesOf returns the ways to read an array as pictures, the likeliest first.
func pilesOf(a *Array) []pile {
	shape := a.table().Shape
	if len(shape) > 3 {
		shape = a.table().Sides()
	}
	switch len(shape) {
	case 2:
		return []pile{{a.Data, shape[1], shape[0], 1, true}}
	case 3:
		piles := []pile{{a.Data, shape[1], shape[0], shape[2], false}, {a.Data, shape[2], shape[1], shape[0], true}}
		slices.SortStableFunc(piles, func(a, b pile) int { return cmp.Compare(a.count, b.count) })
		return piles
	}
	return nil
}

func (p pile) at(picture, row, column int) float64 {
	if p.first {
		return p.data[(picture*p.height+row)*p.width+column]
	}
	return p.data[(row*p.width+column)*p.count+picture]
}

// picture returns a copy of some columns of a picture.
func (p pile) picture(i, left, width int) []float64 {
	pix := make([]float64, 0, p.height*width)
	for row := range p.height {
		for column := left; column < left+width; column++ {
			pix = append(pix, p.at(i, row, column))
		}
	}
	return pix
}

func (p pile) String() string { return fmt.Sprintf("%d wide and %d high", p.width, p.height) }

// masks returns the pile as the operator's array. Each picture is read from shift more columns on.
func (p pile) masks(shift int) map[string]measure.Array {
	width := p.width - shift*(p.count-1)
	a := measure.Array{Shape: []int{p.count, p.height, width}, Values: make([]float32, p.count*p.height*width)}
	for i := range p.count {
		vec.Convert(a.Values[i*p.height*width:][:p.height*width], p.picture(i, i*shift, width))
	}
	return map[string]measure.Array{sensing.MasksArray: a}
}

// maskPiles returns the ways to read the rig's masks, which are valid.
func (r Rig) maskPiles() ([]pile, error) {
	piles := pilesOf(r.Masks)
	if piles == nil {
		return nil, messagef("%s is a %s array, but masks are height × width, and × planes if there are several",
			settingMasks, r.Masks.table().Size())
	}
	return piles, nil
}

// cameraOptions returns the options with the masks that fit the rig's size, if it has both.
func (r Rig) cameraOptions() (measure.Options, error) {
	opts := r.Patterns
	if err := validateCamera(r); err != nil || r.Masks == nil {
		return opts, err
	}
	piles, err := r.maskPiles()
	if err != nil {
		return opts, err
	}
	for _, p := range piles {
		switch {
		case r.Width == 0, p.height == r.Height && p.width == r.Width:
			opts.Arrays = p.masks(0)
		case p.height == r.Height && p.width == r.Width+opts.Disperse*(p.count-1):
			opts.Arrays = p.masks(opts.Disperse)
		default:
			continue
		}
		return opts, nil
	}
	return opts, messagef("%s is a %s array, so each mask is %v, but the image is %d wide and %d high; "+
		"crop one to the other", settingMasks, r.Masks.table().Size(), piles[0], r.Width, r.Height)
}

// maskSlides returns the masks that measure.Image would use on enough planes.
func (r Rig) maskSlides() (*Slides, error) {
	if r.Masks == nil && r.Width == 0 {
		return nil, ErrNoSize
	}
	opts, err := r.cameraOptions()
	if err != nil {
		return nil, err
	}
	masks, given := opts.Arrays[sensing.MasksArray]
	switch count := sensing.MasksFor(opts.Ratio); {
	case opts.Ratio != 0 && (given || opts.Disperse > 0):
		return nil, messagef("%s chooses how many masks to draw for a video; leave it out with %s or %s",
			settingRatio, settingMasks, settingDisperse)
	case count > sensing.MaxMasks:
		return nil, messagef("%s %v needs more than the %d masks of the longest exposure; raise it",
			settingRatio, opts.Ratio, sensing.MaxMasks)
	case opts.Disperse > 0 && !given:
		masks = measure.Array(sensing.DrawMasks(r.Width, r.Height, 1, opts.Seed))
	case !given:
		masks = measure.Array(sensing.DrawMasks(r.Width, r.Height, count, opts.Seed))
	}
	m := &measure.Measurements{Arrays: map[string]measure.Array{sensing.MasksArray: masks}}
	m.Sensing, m.Height, m.Width = measure.Snapshot, masks.Shape[1], masks.Shape[2]
	peak := cmp.Or(vec.NormInf(masks.Values), 1)
	return &Slides{rig: r, m: m, peak: peak, hasNegatives: slices.Min(masks.Values) < 0}, nil
}
