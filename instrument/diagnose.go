package instrument

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/parnes-cs/parnes/internal/transform/walsh"
	"github.com/parnes-cs/parnes/measure"
)

// enough is the number of readings below which statistics say nothing.
const enough = 48

// diagnose looks for the mistakes that give a wrong picture from a count that
// fits. It only warns, as an odd scene can look like any of them. Y is decoded
// but not yet normalised.
func (im *importer) diagnose(raw []float64) {
	if len(im.m.Y[0]) < enough {
		return
	}
	if slices.Min(raw) == slices.Max(raw) {
		im.warnf("every reading is %g: check the detector, and that the right column is read", raw[0])
		return
	}
	switch im.m.Sensing {
	case measure.Matrix:
		im.checkSaturation(raw)
		im.checkBlockOrientation()
	case measure.Walsh, measure.Fourier:
		im.checkSaturation(raw)
		// Each of these, if it fails, makes the later ones fail too.
		_ = im.checkEncoding(raw) && im.checkOrder() && im.checkOffset() && im.checkPolarity()
	}
}

func (im *importer) checkSaturation(raw []float64) {
	sorted := slices.Sorted(slices.Values(raw))
	top := sorted[len(sorted)-1]
	first, _ := slices.BinarySearch(sorted, top)
	next, _ := slices.BinarySearch(sorted, sorted[first-1])
	if count := len(sorted) - first; count >= 6 && count > 4*(first-next) && top != 0 {
		im.warnf("%d readings are exactly the largest, %g: the detector or its converter seems to saturate", count, top)
	}
}

// checkEncoding relies on signed readings scattering about zero, those of masks
// about half the light, and the two of a pair always adding up to the whole.
func (im *importer) checkEncoding(raw []float64) bool {
	centre, scatter := median(raw), spread(raw)
	if scatter <= 1e-9*floats.Norm(raw, math.Inf(1)) {
		return true // a scene too plain to tell
	}
	unsigned := math.Abs(centre) > 3*scatter
	switch paired := looksPaired(raw); {
	case im.Encoding != Pairs && unsigned && paired:
		im.warnf("neighbouring readings add up to a constant, as those of a pattern and its inverse do: try %s",
			to(settingEncoding, Pairs))
	case im.Encoding == Signed && unsigned:
		im.warnf("the readings lie about %.4g and not about zero, which gives one bright corner pixel: "+
			"try %s for 0/1 masks, or %s %.4g for an offset", centre, to(settingEncoding, Binary), settingDark, centre)
	case im.Encoding != Signed && math.Abs(centre) < scatter/4 && !paired:
		im.warnf("the readings lie about zero, as if they were already differenced: try %s", to(settingEncoding, Signed))
	case im.Encoding == Pairs && !paired && looksPaired(raw[1:]):
		im.warnf("the readings pair up from the second on: the first is extra, or its partner is lost")
	case im.Encoding == Pairs && !paired && unsigned && im.m.Rows[0][0] == 0 && math.Abs(raw[1]-centre) < math.Abs(raw[0]-centre)/2:
		im.warnf("the second reading is not that of a black pattern, and pairs do not add up to a constant: try %s",
			to(settingEncoding, Binary))
	default:
		return true
	}
	return false
}

// looksPaired judges by the strongest readings, which stand above the noise.
func looksPaired(raw []float64) bool {
	sums, differences := sumsAndDifferences(raw)
	floats.AddConst(-median(sums), sums)
	floats.AddConst(-median(differences), differences)
	return floats.Norm(sums, 2) < floats.Norm(differences, 2)/4
}

// checkOrder relies on coarse Walsh patterns reading more than fine ones.
func (im *importer) checkOrder() bool {
	if im.m.Sensing != measure.Walsh {
		return true
	}
	pieces := walsh.Pieces(im.Width, im.Height)
	y := im.m.Y[0]
	sizes, energies, floor := make([]float64, len(y)), make([]float64, len(y)), floats.Norm(y, 1)/float64(len(y))
	for i, v := range y {
		sizes[i], energies[i] = math.Log(math.Abs(v)+floor), (v/floor)*(v/floor)
	}
	// The zeros of a symmetric scene can mislead the decay, but not the centre.
	judge := func(rows []int32) (decay, centre float64) {
		fineness := make([]float64, len(rows))
		for i, row := range rows {
			fineness[i] = math.Log(float64(pieces[row]))
		}
		return -stat.Correlation(sizes, fineness, nil), stat.Mean(fineness, energies)
	}
	best, claimed := judge(im.m.Rows[0])
	best += 0.08 + 1.5/math.Sqrt(float64(len(y)))
	var cure *Message
	for _, rival := range im.rivalOrders() {
		if decay, centre := judge(rival.rows); decay > best && (centre < claimed || decay > best+0.25) {
			best, cure = decay, rival.choice
		}
	}
	if cure != nil {
		im.warnf("the readings fall off with fineness much better under %s: check the order in which the patterns were shown", cure)
	}
	return cure == nil
}

type rival struct {
	choice *Message
	rows   []int32
}

// rivalOrders returns the rows that other settings would have given.
func (im *importer) rivalOrders() []rival {
	count := len(im.m.Rows[0])
	var rivals []rival
	try := func(choice *Message, opts measure.Options) {
		if m, err := measure.Prepare(im.Width, im.Height, opts); err == nil && len(m.Rows[0]) >= count {
			rivals = append(rivals, rival{choice, m.Rows[0][:count]})
		}
	}
	opts := im.Patterns
	if !im.listed() {
		opts.Ratio = 1
		for _, opts.Order = range measure.Orders() {
			try(to(settingOrder, opts.Order), opts)
		}
	} else if opts.Rows != nil {
		opts.Rows = slices.Clone(opts.Rows)
		for i := range opts.Rows {
			opts.Rows[i]--
		}
		try(to(settingIndexBase, 1), opts)
	}
	return rivals
}

// checkOffset relies on the median reading being zero within its standard error.
func (im *importer) checkOffset() bool {
	y := im.m.Y[0]
	offset := median(y)
	noise := 1.25*spread(y)/math.Sqrt(float64(len(y))) + 1e-9*floats.Norm(y, math.Inf(1))
	if im.Encoding == Pairs || math.Abs(offset) < 6*noise || math.Abs(offset) < spread(y)/2 {
		return true
	}
	im.warnf("the readings seem to have an offset, which shows in the top left pixel: subtract a further %.4g with %s",
		offset, settingDark)
	return false
}

func (im *importer) checkPolarity() bool {
	// A detector that blocks the mean reads only noise there.
	negative := im.wholeLight() < -0.9*floats.Norm(im.m.Y[0], math.Inf(1))
	if negative {
		im.warnf("the all-white pattern reads below zero, so the picture will be a negative: the amplifier inverts, or the − pattern comes first")
	}
	return !negative
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// spread is the standard deviation as estimated from the median deviation, which
// the few large readings of coarse patterns do not sway.
func spread(values []float64) float64 {
	centre, deviations := median(values), make([]float64, len(values))
	for i, v := range values {
		deviations[i] = math.Abs(v - centre)
	}
	return 1.4826 * median(deviations)
}
