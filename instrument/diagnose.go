package instrument

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/parnes-cs/parnes/internal/transform/walsh"
	"github.com/parnes-cs/parnes/measure"
)

// These checks look for the mistakes that give a wrong picture from a count that fits. They
// only warn, as an odd scene can look like any of them, and report whether all is well.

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
	each, groups := im.Encoding.readings(), groupsOf(raw)
	if im.m.Sensing != measure.Fourier && groups > 2 {
		groups = 1
	}
	switch {
	case groups == each && each > 1:
		return true
	case groups == 2 && unsigned:
		im.warnf("neighbouring readings add up to a constant, as those of a pattern and its inverse do: try %s",
			to(settingEncoding, Pairs))
	case groups > 2 && unsigned:
		im.warnf("each %d readings add up to a constant, as phase steps do: try %s",
			groups, to(settingEncoding, stepsOf(groups)))
	case im.Encoding == Signed && unsigned && math.Abs(wholeLight(im.m.Rows[0], raw)/centre-2) < 0.05:
		im.warnf("the readings lie about %.4g and not about zero, which gives one bright corner pixel: "+
			"try %s for 0/1 masks, or %s %.4g for an offset", centre, to(settingEncoding, Binary), settingDark, centre)
	case im.Encoding != Signed && math.Abs(centre) < scatter/4:
		im.warnf("the readings lie about zero, as if they were already differenced: try %s", to(settingEncoding, Signed))
	case each > 1 && addUp(raw[1:], each):
		im.warnf("the readings add up from the second on: the first is extra, or its partner is lost")
	case each == 2 && unsigned && im.m.Rows[0][0] == 0 && math.Abs(raw[1]-centre) < math.Abs(raw[0]-centre)/2:
		im.warnf("the second reading is not that of a black pattern, and pairs do not add up to a constant: try %s",
			to(settingEncoding, Binary))
	default:
		return true
	}
	return false
}

// groupsOf returns the least number of neighbouring readings that add up to a constant, or 1.
func groupsOf(raw []float64) int {
	for each := 2; each <= 4; each++ {
		if addUp(raw, each) {
			return each
		}
	}
	return 1
}

// addUp judges by the strongest readings, which stand above the noise.
func addUp(raw []float64, each int) bool {
	totals := totalsOf(raw, each)
	return floats.Norm(distances(totals, median(totals)), 2) < floats.Norm(distances(raw, median(raw)), 2)/4
}

// checkOrder relies on coarse Walsh patterns reading more than fine ones.
func (im *importer) checkOrder(y []float64) bool {
	if im.m.Sensing != measure.Walsh {
		return true
	}
	pieces := walsh.Pieces(im.Width, im.Height)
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
		im.warnf("the readings fall off with fineness much better under %s: "+
			"check the order in which the patterns were shown", cure)
	}
	return cure == nil
}

// checkDecay finds an order that is none of the known ones. The readings of noise or of stars are
// all alike. Any other scene has a few large ones, and those belong to coarse patterns.
func (im *importer) checkDecay(y []float64, s *scales) bool {
	const fewest, standsOut, scattered = 24, 10, 0.38
	var sizes []float64
	for _, i := range slices.Concat(s.classes...) {
		sizes = append(sizes, math.Abs(y[i]))
	}
	if len(sizes) < 10*fewest || floats.Max(sizes) <= standsOut*median(sizes) {
		return true
	}
	large := quantile(sizes, 1-max(0.03, fewest/float64(len(sizes))))
	var places []float64
	for place, size := range sizes {
		if size > large && size > 1e-6*floats.Max(sizes) {
			places = append(places, float64(place)/float64(len(sizes)))
		}
	}
	if len(places) < fewest-1 || stat.Mean(places, nil) < scattered {
		return true
	}
	im.warnf("the largest readings are strewn over fine and coarse patterns alike: unless the scene is a fine "+
		"grating, the patterns were shown in another order, so give their list with %s", settingRows)
	return false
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
		opts.Ratio = min(1, float64(count)/float64(im.Width*im.Height))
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

func (im *importer) checkPolarity(y []float64) bool {
	// A detector that blocks the mean reads only noise there.
	negative := wholeLight(im.m.Rows[0], y) < -0.9*floats.Norm(y, math.Inf(1))
	if negative {
		im.warnf("the all-white pattern reads below zero, so the picture will be a negative: " +
			"the amplifier inverts, or the − pattern comes first")
	}
	return !negative
}
