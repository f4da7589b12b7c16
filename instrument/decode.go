package instrument

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/parnes-cs/parnes/internal/format/arrayfile"
)

// lessDark returns a copy of the readings of one plane, less the dark ones.
func lessDark(plane, dark *arrayfile.Array) (*arrayfile.Array, error) {
	lit := *plane
	lit.Data = slices.Clone(lit.Data)
	switch {
	case dark == nil:
	case slices.Equal(dark.Sides(), lit.Sides()):
		floats.Sub(lit.Data, dark.Data)
	case dark.IsVector():
		floats.AddConst(-stat.Mean(dark.Data, nil), lit.Data)
	default:
		return nil, messagef("the readings are %s but the dark readings %s; give %s the same shape, or one column of it",
			lit.Size(), dark.Size(), settingDark)
	}
	return &lit, nil
}

// divideByMonitor takes the light source's own changes out of each plane's readings.
func (im *importer) divideByMonitor(raw [][]float64) error {
	if im.Monitor == nil {
		return nil
	}
	blocks, patterns := layout(im.m)
	monitor, each := im.Monitor.Data, im.Encoding.readings()
	if n := len(monitor); !im.Monitor.table().IsVector() || n != patterns && n != patterns*each && n != len(raw[0]) {
		return messagef("%s is %s, but must be one list with a value for each of the %d readings",
			settingMonitor, im.Monitor.table().Size(), len(raw[0])/blocks)
	}
	level := median(monitor)
	if at := slices.IndexFunc(monitor, func(v float64) bool { return !(v/level > 1e-3) }); at >= 0 {
		return messagef("value %d of %s is %g where most are about %.4g; a reference detector must see light throughout",
			at+1, settingMonitor, monitor[at], level)
	}
	if len(monitor) != patterns {
		each = 1
	}
	for _, values := range raw {
		for i := range values {
			values[i] /= monitor[i/each%len(monitor)]
		}
	}
	if im.Noise != nil {
		im.Noise = new(*im.Noise / math.Abs(level))
	}
	return nil
}

// decode sets Y to the readings that the signed patterns would have given.
func (im *importer) decode(raw [][]float64) {
	m, rows := im.m, im.m.Rows[0]
	m.Y = make([][]float64, len(raw))
	lacksWhite := im.Encoding == Binary && im.isTransform() && !slices.Contains(rows, 0)
	if lacksWhite {
		im.warnf("the all-white pattern is not among the rows, so its reading is taken as twice the median; " +
			"any error in that shows in the top left pixel")
		rows = append(rows, 0)
	}
	for p, values := range raw {
		switch {
		case im.Encoding.stepped():
			re, imag := fromSteps(values, im.Encoding.readings())
			rows, m.Y[p] = bothParts(m, m.Rows[0], re, imag)
		case im.Encoding == Pairs:
			_, m.Y[p] = sumsAndDifferences(values)
		case im.Encoding == Binary && im.isTransform():
			if lacksWhite {
				values = append(values, 2*median(values))
			}
			whole := wholeLight(rows, values)
			floats.Scale(2, values)
			floats.AddConst(-whole, values)
			m.Y[p] = values
		default:
			m.Y[p] = values
		}
	}
	m.Rows = slices.Repeat([][]int32{rows}, len(raw))
}

func sumsAndDifferences(raw []float64) (sums, differences []float64) {
	for ; len(raw) >= 2; raw = raw[2:] {
		sums, differences = append(sums, raw[0]+raw[1]), append(differences, raw[0]-raw[1])
	}
	return sums, differences
}

// fromSteps returns the DFT's values from the readings of that many phase steps each.
func fromSteps(raw []float64, steps int) (re, imag []float64) {
	re, imag = make([]float64, len(raw)/steps), make([]float64, len(raw)/steps)
	for i, v := range raw {
		sin, cos := math.Sincos(phaseOf(i%steps, steps))
		re[i/steps] += 4 / float64(steps) * v * cos
		imag[i/steps] += 4 / float64(steps) * v * sin
	}
	return re, imag
}

func phaseOf(step, steps int) float64 { return 2 * math.Pi * float64(step) / float64(steps) }

// wholeLight returns the mean value of row 0, the uniform pattern, or NaN if there is none.
func wholeLight(rows []int32, values []float64) float64 {
	var sum, count float64
	for i, row := range rows {
		if row == 0 {
			sum, count = sum+values[i], count+1
		}
	}
	return sum / count
}
