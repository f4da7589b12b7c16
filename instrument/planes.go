package instrument

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/measure"
)

// split returns the readings of each plane, and the dark readings that go with them.
func (im *importer) split() (planes, darks []*arrayfile.Array, err error) {
	a, dark := im.Values.table(), im.Dark.table()
	if im.Planes == "" {
		if len(a.Sides()) > 2 {
			return nil, nil, messagef("the readings are a %s array; %s", a.Size(), planesAdvice("one of its sides holds"))
		}
		return []*arrayfile.Array{a}, []*arrayfile.Array{dark}, nil
	}
	if a.Shape = a.Sides(); len(a.Shape) < 2 {
		each := im.expected()
		if im.Planes != imgio.Frames || each == 0 || len(a.Data)%each != 0 {
			return nil, nil, messagef("%s needs a table with a row or a column for each, but the readings are one list of %d",
				to(settingPlanes, im.Planes), len(a.Data))
		}
		a.Shape = []int{len(a.Data) / each, each}
	}
	last := !im.Values.table().IsVector() && im.planesAreLast(a)
	planes = slice(a, last)
	count := len(planes)
	darks = slices.Repeat([]*arrayfile.Array{dark}, count)
	if dark != nil {
		dark.Shape = dark.Sides()
		switch n := len(dark.Shape); {
		case len(dark.Data) == len(a.Data) && n == 1:
			darks = slice(&arrayfile.Array{Shape: a.Shape, Data: dark.Data}, last)
		case n > 0 && dark.Shape[n-1] == count && (last || n == 1):
			darks = slice(dark, true)
		case n > 0 && dark.Shape[0] == count:
			darks = slice(dark, false)
		}
	}
	if last && len(a.Shape) == 2 && counterIn(a) == 0 && (im.Planes != imgio.RGB || count > 3) {
		im.notef("the first column only counts up, and is left out")
		planes, darks = planes[1:], darks[1:]
	}
	if im.Planes == imgio.RGB && len(planes) != 3 {
		return nil, nil, messagef("%s needs three readings of each pattern, but the readings are %s",
			to(settingPlanes, imgio.RGB), a.Size())
	}
	return planes, darks, nil
}

func planesAdvice(subject string) *Message {
	return messagef("if %s colours, spectral bands or frames, say which with %s rgb, bands or frames",
		subject, settingPlanes)
}

// slice cuts an array along its first or its last side.
func slice(a *arrayfile.Array, last bool) []*arrayfile.Array {
	count, shape := a.Shape[0], a.Shape[1:]
	if last {
		count, shape = a.Shape[len(shape)], a.Shape[:len(shape)]
	}
	part := func(values []float64, p int) []float64 {
		if each := len(values) / count; !last || values == nil {
			return values[p*each : (p+1)*each]
		}
		return (&arrayfile.Array{Shape: []int{len(values) / count, count}, Data: values}).Column(p)
	}
	planes := make([]*arrayfile.Array, count)
	for p := range planes {
		planes[p] = &arrayfile.Array{Shape: shape, Data: part(a.Data, p), Imag: part(a.Imag, p)}
	}
	return planes
}

// expected returns the number of readings in a complete plane, or 0 if it is unknown.
func (im *importer) expected() int {
	opts, pixels := im.Patterns, im.Width*im.Height
	if im.listed() || opts.Ratio != 0 {
		if m, err := im.shownFor(im.Values.Imag != nil || im.Encoding.stepped()); err == nil {
			return len(m.Rows[0]) * im.Encoding.readings()
		}
		return 0
	}
	return pixels * im.Encoding.readings()
}

func (r Rig) shownFor(byFrequency bool) (*measure.Measurements, error) {
	opts, _ := r.resolve(byFrequency)
	return r.shown(opts, byFrequency)
}

// planesAreLast reports whether the planes run along the array's last side and not
// its first. It goes by the shape where only one way fits, and else by the values.
func (im *importer) planesAreLast(a *arrayfile.Array) bool {
	first, last := a.Shape[0], a.Shape[len(a.Shape)-1]
	if im.Planes == imgio.RGB && (first == 3) != (last == 3 || last == 4 && counterIn(a) == 0) {
		return first != 3
	}
	if len(a.Shape) == 3 && (im.takesGrids() || im.showsAGrid()) {
		if size := []int{im.Height, im.Width}; slices.Equal(a.Shape[:2], size) != slices.Equal(a.Shape[1:], size) {
			return slices.Equal(a.Shape[:2], size)
		}
		if byLast, byFirst := sharedHoles(a, true), sharedHoles(a, false); byLast != byFirst {
			return byLast
		}
		last := a.Shape[1] != last || a.Shape[0] == last
		im.notePlanes(a, last, messagef("; if not, give %s", settingSize))
		return last
	}
	want, ifLast, ifFirst := im.expected(), len(a.Data)/last, len(a.Data)/first
	exact := (ifLast == want) != (ifFirst == want)
	if exact && (im.listed() || im.Patterns.Ratio != 0 || im.Patterns.Sensing == measure.Pixels) {
		return ifLast == want
	}
	if want > 0 && (ifLast > want) != (ifFirst > want) {
		return ifFirst > want
	}
	// Neighbouring planes resemble each other, and neighbouring patterns do not.
	const clear = 0.3
	lead := likeness(a.Data, last, true) - likeness(a.Data, ifFirst, false)
	isLast := lead > 0
	switch {
	case math.Abs(lead) > clear && min(first, last) >= 8:
	case exact:
		return ifLast == want
	default:
		isLast = last <= first
	}
	im.notePlanes(a, isLast, messagef("; if not, give the patterns' number with %s or %s", settingRatio, settingRows))
	return isLast
}

func (im *importer) notePlanes(a *arrayfile.Array, last bool, cure *Message) {
	side, count := "first", a.Shape[0]
	if last {
		side, count = "last", a.Shape[len(a.Shape)-1]
	}
	im.notef("the %s side of the %s readings is taken to hold the %d planes%s", side, a.Size(), count, cure)
}

// sharedHoles reports whether the planes along that side all have NaN in the same places.
func sharedHoles(a *arrayfile.Array, last bool) bool {
	count, each := a.Shape[2], len(a.Data)/a.Shape[0]
	for i, v := range a.Data {
		inFirst := i % each
		if last {
			inFirst = i - i%count
		}
		if math.IsNaN(v) != math.IsNaN(a.Data[inFirst]) {
			return false
		}
	}
	return true
}

// likeness returns the correlation of neighbours along the rows of a table, or else down
// its columns, once the means of both are taken out.
func likeness(values []float64, columns int, along bool) float64 {
	rows := len(values) / columns
	ofRow, ofColumn := make([]float64, rows), make([]float64, columns)
	for r := range rows {
		ofRow[r] = floats.Sum(values[r*columns:][:columns]) / float64(columns)
		floats.AddScaled(ofColumn, 1/float64(rows), values[r*columns:][:columns])
	}
	floats.AddConst(-floats.Sum(ofRow)/float64(rows), ofColumn)
	at := func(r, c int) float64 { return values[r*columns+c] - ofRow[r] - ofColumn[c] }
	dr, dc := 1, 0
	if along {
		dr, dc = 0, 1
	}
	var products, squares float64
	for r := range rows - dr {
		for c := range columns - dc {
			u, v := at(r, c), at(r+dr, c+dc)
			products, squares = products+u*v, squares+(u*u+v*v)/2
		}
	}
	return products / cmp.Or(squares, 1)
}
