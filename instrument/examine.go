package instrument

import (
	"context"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/measure"
)

// examine decodes each plane's readings, and on the way removes the faults that leave
// no doubt and warns of the others. It may change raw.
func (im *importer) examine(ctx context.Context, raw [][]float64) error {
	if _, patterns := layout(im.m); patterns < enough && im.m.Block == 0 || len(raw[0]) < enough {
		im.decode(raw)
		return nil
	}
	// A mistake in the settings shows best in the brightest plane.
	best := 0
	for p := range raw {
		if vec.SumSquares(raw[p]) > vec.SumSquares(raw[best]) {
			best = p
		}
	}
	if slices.Min(raw[best]) == slices.Max(raw[best]) {
		im.warnf("every reading is %g: check the detector, and that the right column is read", raw[best][0])
		im.decode(raw)
		return nil
	}
	switch {
	case im.isTransform():
		return im.examineTransform(ctx, raw, best)
	case im.m.Sensing == measure.Matrix:
		return im.examineMatrix(ctx, raw, best)
	}
	im.decode(raw)
	if !im.checkRaster(im.m.Y[best]) {
		return nil
	}
	return eachPlane(ctx, im.m.Y, func(p int, y []float64) { im.rejectWildPixels(ctx, p, y) })
}

// examineTransform stops at the first wrong setting, which would mislead all later checks.
func (im *importer) examineTransform(ctx context.Context, raw [][]float64, best int) error {
	im.checkSaturation(raw[best])
	if !im.checkEncoding(raw[best]) {
		im.decode(raw)
		return nil
	}
	shown, s := im.m.Rows[0], newScales(im.m)
	correct := im.correctTotals
	if im.Encoding.readings() == 1 {
		correct = func(p int, values []float64) { im.correctBaseline(p, values, s) }
	}
	if err := eachPlane(ctx, raw, correct); err != nil {
		return err
	}
	im.decode(raw)
	if !im.checkOrder(im.m.Y[best]) || !im.checkPolarity(im.m.Y[best]) {
		return nil
	}
	if !slices.Equal(shown, im.m.Rows[0]) {
		s = newScales(im.m)
	}
	if !im.checkDecay(im.m.Y[best], s) {
		return nil
	}
	return eachPlane(ctx, im.m.Y, func(p int, y []float64) { im.rejectWildCoefficients(p, y, s, shown) })
}

func eachPlane(ctx context.Context, planes [][]float64, do func(p int, values []float64)) error {
	for p := 0; p < len(planes) && ctx.Err() == nil; p++ {
		do(p, planes[p])
	}
	return ctx.Err()
}

// A finding is a fault that may recur in many planes, and is told once.
type finding struct {
	message *Message
	cured   bool
	// plane and last are the first and the last plane that have it, and planes is their number.
	plane, last, planes int
}

func (im *importer) find(f finding) {
	for i, known := range im.findings {
		if known.message.format == f.message.format && known.cured == f.cured {
			if known.last != f.plane {
				im.findings[i].planes, im.findings[i].last = known.planes+1, f.plane
			}
			return
		}
	}
	f.last, f.planes = f.plane, 1
	im.findings = append(im.findings, f)
}

// doubt records a fault that is left in the readings.
func (im *importer) doubt(plane int, format string, args ...any) {
	im.find(finding{message: messagef(format, args...), plane: plane})
}

// cures records a fault, and reports whether to remove it: if it is certain, and that is allowed.
func (im *importer) cures(plane int, certain bool, fault, advice *Message) bool {
	cured := certain && !im.NoCorrection
	// The fault's own format keeps different faults apart.
	message := &Message{fault.format + ", which is left as it is: %s", append(slices.Clone(fault.args), advice)}
	if cured {
		message = &Message{"corrected: " + fault.format + "%s", append(slices.Clone(fault.args), optOut())}
	}
	im.find(finding{message: message, cured: cured, plane: plane})
	return cured
}

func optOut() *Message { return messagef(" (%s turns this off)", settingNoCorrection) }

// report turns the findings into notes and warnings.
func (im *importer) report() {
	for _, f := range im.findings {
		message := f.message
		if len(im.m.Y) > 1 {
			message = messagef("in %d of %d planes, such as plane %d: %s", f.planes, len(im.m.Y), f.plane+1, message)
		}
		if f.cured {
			im.Notes = append(im.Notes, message)
		} else {
			im.Warnings = append(im.Warnings, message)
		}
	}
}

// maxWild is the largest share of readings that can be called a few.
const maxWild = 0.03

// curesWild is cures for a count of wild readings, of which the first has that index.
func (im *importer) curesWild(plane, count, first, total int) bool {
	return im.cures(plane, float64(count) <= max(2, maxWild*float64(total)),
		messagef("wild values in %d of %d readings, the first near number %d", count, total, first+1),
		messagef("look there for a spike or a dropout, unless the scene has points or stripes that explain it"))
}

// reject leaves a reading out. One plane of several gets the guess instead, so that
// all keep the same rows and can be recovered together.
func (im *importer) reject(y []float64, i int, guess float64) {
	if y[i] = guess; im.Planes == "" {
		y[i] = math.NaN()
	}
}
