package instrument

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/measure"
)

// takeMask takes the size from the mask if there is none, and turns the mask the right way round.
func (im *importer) takeMask() error {
	if mask := im.Patterns.Mask; im.Width == 0 && len(mask) > 0 {
		im.Width, im.Height = len(mask[0]), len(mask)
	}
	if err := im.checkMask(); err != nil {
		return err
	}
	if im.InvertMask {
		im.invertMask()
	}
	return validatePatterns(im.Rig)
}

func (im *importer) invertMask() {
	im.Patterns.Mask, im.InvertMask = im.mapMask(func(x, y int) bool { return !im.Patterns.Mask[y][x] }), false
}

// takesGrids reports whether readings may lie where their pixels or frequencies do.
func (im *importer) takesGrids() bool {
	kind := im.Patterns.Sensing
	return im.Encoding.readings() == 1 && (kind == measure.Pixels || kind == measure.Fourier && im.Values.Imag != nil)
}

// showsAGrid reports whether the patterns come in an order that fills an array line by line.
func (im *importer) showsAGrid() bool {
	order := im.Patterns.Order
	return im.Encoding.readings() == 1 && (order == measure.Natural || order == measure.Sequency)
}

// takeGrids marks the holes with NaN. Of planes that have the image's size, such as a
// picture with holes or a spectrum filled with zeros, it keeps the measured values in order.
func (im *importer) takeGrids(planes, darks []*arrayfile.Array) error {
	const narrowest = 5 // fewer columns are more likely a log than a picture
	sides := planes[0].Sides()
	if im.Width == 0 && len(sides) == 2 && min(sides[0], sides[1]) >= narrowest && (im.takesGrids() || im.showsAGrid()) {
		im.Width, im.Height = sides[1], sides[0]
		if err := validatePatterns(im.Rig); err != nil {
			return err
		}
	}
	size := []int{im.Height, im.Width}
	im.grid = im.takesGrids() && slices.Equal(sides, size)
	if im.takesGrids() && !im.grid && im.Width > 0 && len(sides) == 2 && min(sides[0], sides[1]) >= narrowest &&
		(im.Planes != "" || len(planes[0].Data) == im.Width*im.Height) {
		return messagef("the readings are a picture %d wide and %d high, but the image is %d×%d; check %s",
			sides[1], sides[0], im.Width, im.Height, settingSize)
	}
	if err := im.markHoles(planes); err != nil {
		return err
	}
	if im.grid && !im.listed() {
		im.Patterns.Order, im.Patterns.Ratio = "", 0
		im.Patterns.Mask = im.mapMask(func(x, y int) bool {
			return slices.ContainsFunc(planes, func(a *arrayfile.Array) bool { return im.isMeasured(a, y*im.Width+x) })
		})
	} else if im.grid && im.Patterns.Mask != nil {
		if err := im.checkMaskFits(planes[0]); err != nil {
			return err
		}
	}
	if !im.takesGrids() || !im.listed() {
		return nil
	}
	list := im.marked()
	if len(list) == 0 {
		return messagef("no value is measured: all are holes, or the mask selects nothing")
	}
	for _, arrays := range [][]*arrayfile.Array{planes, darks} {
		for p, a := range arrays {
			if a != nil && slices.Equal(a.Sides(), size) {
				arrays[p] = im.pick(a, list)
			}
		}
	}
	return nil
}

// isMeasured takes zero for a hole in a spectrum, as no measured value is exactly that.
func (im *importer) isMeasured(a *arrayfile.Array, i int) bool {
	return !math.IsNaN(a.Data[i]) && (a.Imag == nil || a.Data[i] != 0 || a.Imag[i] != 0)
}

func (im *importer) pick(a *arrayfile.Array, list []int) *arrayfile.Array {
	picked := &arrayfile.Array{Shape: []int{len(list)}}
	for _, k := range list {
		x, y := im.position(min(max(k, 0), len(a.Data)-1)) // package measure refuses those outside
		picked.Data = append(picked.Data, a.Data[y*im.Width+x])
		if a.Imag != nil {
			picked.Imag = append(picked.Imag, a.Imag[y*im.Width+x])
		}
	}
	return picked
}

// checkMaskFits compares the mask with the places where the array holds something.
func (im *importer) checkMaskFits(a *arrayfile.Array) error {
	var under, beside []float64
	for i, v := range a.Data {
		if im.Patterns.Mask[i/im.Width][i%im.Width] {
			under = append(under, v)
		} else {
			beside = append(beside, v)
		}
	}
	if min(len(under), len(beside)) < enough {
		return nil
	}
	filler, blankUnder := commonest(under)
	_, blankBeside := commonest(beside)
	switch {
	case blankUnder == len(under) && blankBeside < len(beside)/2:
		im.invertMask()
		im.notef("every value that the mask marks is %g, so it is taken to mark the holes, as with %s",
			filler, settingInvertMask)
	case a.Imag != nil && filler == 0 && blankUnder > len(under)/4 && blankBeside < len(beside)*9/10:
		return messagef("%d of the %d values that the mask marks are 0, while others are not; the mask belongs to "+
			"other readings, or only one of the two is centred: leave out %s", blankUnder, len(under), settingRows)
	}
	return nil
}
