package instrument

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/measure"
)

// arrange returns the readings block after block, each in the order taken. A
// table is accepted only where its shape has one meaning.
func (im *importer) arrange(a *arrayfile.Array) ([]float64, error) {
	blocks, _ := layout(im.m)
	sides := a.Sides()
	switch {
	case len(sides) > 2:
		return nil, messagef("the readings of one plane are a %s array; save them as one row or column, "+
			"or as a line for each block", a.Size())
	case blocks > 1:
		return im.arrangeBlocks(a)
	case len(sides) < 2:
		return a.Data, nil
	}
	rows, columns := sides[0], sides[1]
	if c := counterIn(a); c >= 0 {
		return nil, messagef("the file has %d columns, and column %d only counts up; pick the readings with %s",
			columns, c+1, columnOf(a))
	}
	each, isGrid := im.Encoding.readings(), rows == im.Height && columns == im.Width && im.showsAGrid()
	advice := planesAdvice("they are")
	switch {
	case columns == each, isGrid && im.Patterns.PixelOrder != measure.ByColumns:
		return a.Data, nil
	case rows == each, isGrid:
		return transposed(a), nil
	case columns == 2:
		advice = messagef("or use %s if they are the + and − readings", to(settingEncoding, Pairs))
	case im.m.Sensing == measure.Fourier && (min(rows, columns) == 3 || min(rows, columns) == 4):
		advice = messagef("if they are phase steps, use %s; %s", to(settingEncoding, stepsOf(min(rows, columns))), advice)
	case rows < columns:
		return nil, messagef("the file has %d rows of %d values, but one reading at a time is expected; %s",
			rows, columns, planesAdvice("the rows are"))
	}
	return nil, messagef("the file has %d columns of %d values; pick one with %s; %s", columns, rows, columnOf(a), advice)
}

func stepsOf(count int) Encoding {
	if count == 3 {
		return ThreeStep
	}
	return FourStep
}

func (im *importer) arrangeBlocks(a *arrayfile.Array) ([]float64, error) {
	blocks, patterns := layout(im.m)
	across, down := sensing.Of(im.m).Blocks()
	grid := fmt.Sprintf("a %d×%d image has %d blocks (%d across, %d down)", im.Width, im.Height, blocks, across, down)
	each := patterns * im.Encoding.readings()
	sides := a.Sides()
	switch {
	case a.IsVector() && len(a.Data) == blocks*each:
		return a.Data, nil
	case a.IsVector() && len(a.Data)%each == 0 && len(a.Data) != 2*blocks*each:
		return nil, messagef("%d readings are %d blocks of %d, but %s; check %s%s",
			len(a.Data), len(a.Data)/each, each, grid, settingSize, im.squareOf(len(a.Data)/each))
	case a.IsVector():
		return nil, messagef("%d readings, but %s and %d readings of each make %d; %s", len(a.Data), grid, each, blocks*each,
			im.likelyCause(len(a.Data), blocks*each, messagef("to use only the first patterns, save a line for each block")))
	case sides[0] == blocks:
		return a.Data, nil
	case sides[1] == blocks:
		return transposed(a), nil
	}
	return nil, messagef("%d lines of %d readings, but %s, each with a line of its own; check %s%s",
		sides[0], sides[1], grid, settingSize, im.squareOf(sides[0]))
}

// squareOf suggests the size of a square image of that many blocks.
func (im *importer) squareOf(blocks int) string {
	side := int(math.Round(math.Sqrt(float64(blocks))))
	if side*side != blocks {
		return ""
	}
	return fmt.Sprintf(" (%dx%[1]d would fit)", side*im.m.Block)
}

func transposed(a *arrayfile.Array) []float64 {
	sides := a.Sides()
	return mat.DenseCopyOf(mat.NewDense(sides[0], sides[1], a.Data).T()).RawMatrix().Data
}

// counterIn returns a column of a table that only rises, as an index or a clock
// does and no readings do, or −1.
func counterIn(a *arrayfile.Array) int {
	const telling = 12 // rows
	if len(a.Shape) != 2 || a.Shape[0] < telling {
		return -1
	}
	for c := range a.Shape[1] {
		values, rises := a.Column(c), 1
		for rises < len(values) && values[rises] > values[rises-1] {
			rises++
		}
		if rises == len(values) {
			return c
		}
	}
	return -1
}

// columnOf names the setting that picks a column, and the columns if they have names.
func columnOf(a *arrayfile.Array) *Message {
	if a.Names == nil || len(a.Names) > 12 {
		return messagef("%s", settingColumn)
	}
	return messagef("%s %.30q", settingColumn, a.Names)
}

// keepFirst keeps as many patterns as there are readings for.
func (im *importer) keepFirst(total int) error {
	blocks, patterns := layout(im.m)
	readings, each := total/blocks, im.Encoding.readings()
	counts := fmt.Sprintf("%d readings for %d patterns", readings, patterns)
	if blocks > 1 {
		counts = fmt.Sprintf("%d readings a block for %d patterns", readings, patterns)
	}
	if im.Encoding == Pairs {
		counts += fmt.Sprintf(" (%d in pairs)", 2*patterns)
	} else if each > 1 {
		counts += fmt.Sprintf(" (%d in %d steps each)", each*patterns, each)
	}
	switch {
	case readings > patterns*each:
		return messagef("%s; %s", counts, im.likelyCause(readings, patterns*each,
			messagef("check %s, %s and the list of patterns", settingSize, settingRatio)))
	case readings%each != 0 && im.Encoding.stepped():
		return messagef("%s, which %d does not divide; a reading is lost, or a dark frame is included", counts, each)
	case readings%each != 0:
		return messagef("%s, an odd number; a reading is lost, a dark frame is included, or they are not pairs", counts)
	case readings == patterns*each:
		return nil
	case im.listed() || im.Patterns.Ratio != 0:
		im.warnf("%s: the first %d patterns are used; %s", counts, readings/each,
			im.likelyCause(readings, patterns*each, messagef("that is right if the run was stopped early")))
	}
	m, kept := im.m, make([]int, readings/each)
	if m.Rows[0] = m.Rows[0][:blocks*len(kept)]; m.Sensing == measure.Matrix {
		for i := range kept {
			kept[i] = i
		}
		keepMatrixRows(m, kept)
	}
	return nil
}

// likelyCause explains why there are so many readings where another number is expected.
func (im *importer) likelyCause(readings, expected int, otherwise *Message) *Message {
	switch extra := readings - expected; {
	case im.m.Sensing == measure.Fourier && im.Encoding.readings() == 1 &&
		(readings == 3*expected || readings == 4*expected):
		return messagef("that is %d for each: if they are phase steps, use %s",
			readings/expected, to(settingEncoding, stepsOf(readings/expected)))
	case im.Patterns.Mask != nil && readings == im.Width*im.Height*im.Encoding.readings()-expected:
		return messagef("that is as many as the mask leaves out: if it marks the holes, use %s", settingInvertMask)
	case readings == 2*expected && im.Encoding != Pairs:
		return messagef("that is twice as many as expected: if each pattern was followed by its inverse, use %s",
			to(settingEncoding, Pairs))
	case 2*readings == expected && im.Encoding == Pairs:
		return messagef("that is half as many as expected: if the pairs are already subtracted, use %s",
			to(settingEncoding, Signed))
	case extra > 0 && extra <= 4:
		return messagef("that is %d too many: look for a number in a heading, or a dark or trigger frame at either end",
			extra)
	case extra < 0 && extra >= -4:
		return messagef("that is %d too few: if any but the last were lost, all later readings are out of step", -extra)
	case readings%expected == 0:
		return messagef("that is %d times as many as expected: "+
			"if the detector sampled each pattern that often, average its samples; "+
			"if they are frames, use %s; if not, check %s", readings/expected, to(settingPlanes, "frames"), settingSize)
	}
	return otherwise
}
