package instrument

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/kspace"
	"github.com/parnes-cs/parnes/measure"
)

func scannerFamily() family {
	return family{kinds: []measure.Sensing{measure.KSpace}, validate: validateScanner, read: readKSpace}
}

func validateScanner(r Rig) error {
	if !slices.Contains([]Centre{"", Auto, Middle, Corner}, r.Origin) {
		return messagef("%s %q: use %s, %s or %s", settingOrigin, r.Origin, Auto, Middle, Corner)
	}
	if r.Patterns.Rows != nil || r.Planes != "" || cmp.Or(r.Encoding, Signed) != Signed {
		return messagef("k-space takes a mask, and neither a list of rows, %s nor %s", settingPlanes, settingEncoding)
	}
	return cmp.Or(checkAxes(r.Axes), r.Coils.check(messagef("%s", settingCoils), false), r.Patterns.Validate())
}

// A scanner turns an array of k-space into the measurements of each slice.
type scanner struct {
	*session
	values      *Array
	sides       sides
	row, column *side
	// shiftX and shiftY are where the array holds the first column and row of centred k-space.
	shiftX, shiftY int
	// allowed is the user's mask, centred, or nil.
	allowed []bool
}

func readKSpace(ctx context.Context, s *session) error {
	sc := &scanner{session: s}
	for _, step := range []func() error{sc.takeValues, sc.findAxes, sc.findCentre, sc.takeMask} {
		if err := cmp.Or(ctx.Err(), step()); err != nil {
			return err
		}
	}
	starts := sc.sides.starts()
	scans := make([]*kspace.Scan, len(starts))
	for i, start := range starts {
		if err := ctx.Err(); err != nil {
			return err
		}
		scans[i] = sc.gather(start)
	}
	if err := sc.takeMaps(scans); err != nil {
		return err
	}
	for i, scan := range scans {
		if err := sc.check(scan); err != nil && len(scans) > 1 {
			return messagef("slice %d: %v", i+1, err)
		} else if err != nil {
			return err
		}
	}
	sc.centreOrigin(scans)
	for i := range scans {
		s.Sets, scans[i] = append(s.Sets, sc.measurements(scans[i])), nil
	}
	return nil
}

// takeValues accepts complex numbers, or their two parts along the last axis.
func (sc *scanner) takeValues() error {
	t := sc.Values.table()
	sc.values = &Array{Shape: t.Shape, Data: t.Data, Imag: t.Imag}
	if last := len(t.Shape) - 1; t.Imag == nil && last > 0 && t.Shape[last] == 2 {
		t.Shape = []int{len(t.Data) / 2, 2}
		sc.values = &Array{Shape: sc.values.Shape[:last], Data: t.Column(0), Imag: t.Column(1)}
	} else if t.Imag == nil {
		return messagef("the %s array is real, but k-space is complex; give the raw data, as complex numbers or with "+
			"their two parts along the last axis", t.Size())
	}
	if math.IsNaN(largest(sc.values.Data) + largest(sc.values.Imag)) {
		return errors.New("k-space holds NaN; mark what was not sampled with zeros")
	}
	if sc.Dark != nil || sc.Monitor != nil {
		return messagef("k-space takes neither %s nor %s", settingDark, settingMonitor)
	}
	sc.values = scatter(sc.values, sc.Patterns.Mask)
	return nil
}

func (sc *scanner) findAxes() (err error) {
	size := sc.values.table().Size()
	sc.sides = sidesOf(sc.values.Shape)
	sc.sides.survey(sc.values)
	if sc.Axes == nil {
		err = sc.sides.guess(size)
	} else {
		err = sc.sides.adopt(sc.Axes, size)
	}
	if err != nil {
		return err
	}
	sc.row, sc.column = sc.sides.of(Row), sc.sides.of(Column)
	sc.Layout.Axes = sc.sides.long().axes()
	switch coils := sc.sides.of(Coil).length; {
	case min(sc.row.length, sc.column.length) < 2:
		return messagef("k-space needs at least two rows and two columns; check %s against the shape %s", settingAxes, size)
	case coils > kspace.MaxCoils:
		return messagef("the %s array would have %d coils, over the limit of %d; say what its axes are with %s",
			size, coils, kspace.MaxCoils, settingAxes)
	case sc.Width != 0 && (sc.Width != sc.column.length || sc.Height != sc.row.length):
		return messagef("%s %dx%d is not the %dx%d of k-space; leave it out",
			settingSize, sc.Width, sc.Height, sc.column.length, sc.row.length)
	}
	sc.Width, sc.Height = sc.column.length, sc.row.length
	if slices.ContainsFunc(sc.sides.long(), func(s *side) bool { return s.Axis == Slice && s.power.centre() != "" }) {
		sc.warnf("the slices look like a third axis of k-space, and three-dimensional scans are not covered; " +
			"take the inverse Fourier transform along the readout first")
	}
	return nil
}

// findCentre looks at each axis by itself, since some scanners shift only one.
func (sc *scanner) findCentre() error {
	stated, down, across := sc.Centre == Middle || sc.Centre == Corner, sc.row.power.centre(), sc.column.power.centre()
	low, high := min(sc.row.power.peak(), sc.column.power.peak()), max(sc.row.power.peak(), sc.column.power.peak())
	switch {
	case high == 0:
		return errors.New("k-space is zero everywhere")
	case low < evenPeak && high > spectralPeak && !stated:
		return messagef("every line of this %s array has the same peak, as the spokes of a radial or spiral scan do, and "+
			"non-Cartesian scans are not covered; if it is Cartesian k-space after all, give %s",
			sc.values.table().Size(), settingCentre)
	case down == "" || across == "":
		sc.warnf("the values do not fall off from frequency zero along both axes as those of Cartesian k-space do: they "+
			"may be an image or a non-Cartesian scan, or have other axes than %s; see %s",
			spellAxes(sc.Layout.Axes), settingAxes)
	case stated && (down != sc.Centre || across != sc.Centre):
		sc.warnf("k-space is not strongest where %s puts frequency zero", to(settingCentre, sc.Centre))
	}
	if down, across = cmp.Or(down, across, Middle), cmp.Or(across, down, Middle); stated {
		down, across = sc.Centre, sc.Centre
	}
	if down != across {
		sc.notef("frequency zero is taken to lie in the %s of the rows but in the %s of the columns", down, across)
	}
	sc.Layout.Centre, sc.shiftX, sc.shiftY = down, shiftFrom(across, sc.Width), shiftFrom(down, sc.Height)
	return nil
}

// shiftFrom returns the index, on an axis of n, of the frequency that centred k-space has first.
func shiftFrom(centre Centre, n int) int {
	if centre == Corner {
		return n - n/2
	}
	return 0
}

// gather returns the slice that begins at start. A point is sampled if the mask allows it
// and a coil's value there is not zero.
func (sc *scanner) gather(start int) *kspace.Scan {
	coil, re, im := sc.sides.of(Coil), sc.values.Data[start:], sc.values.Imag[start:]
	scan := &kspace.Scan{Mask: kspace.Mask{Width: sc.Width, Height: sc.Height}}
	var places []int
	for y := range sc.Height {
		line := (y + sc.shiftY) % sc.Height * sc.row.stride
		for x := range sc.Width {
			if sc.allowed != nil && !sc.allowed[y*sc.Width+x] {
				continue
			}
			place := line + (x+sc.shiftX)%sc.Width*sc.column.stride
			for c := range coil.length {
				if at := place + c*coil.stride; re[at] != 0 || im[at] != 0 {
					scan.Sampled, places = append(scan.Sampled, y*sc.Width+x), append(places, place)
					break
				}
			}
		}
	}
	scan.Mask, places = sc.thin(scan.Mask, places, start == 0)
	all := huge.Make[float64](2 * coil.length * len(places))
	for p := range 2 * coil.length {
		scan.Parts = append(scan.Parts, all[p*len(places):(p+1)*len(places):(p+1)*len(places)])
	}
	// A few points at a time stay in the cache, whichever axis the coils are.
	const piece = 256
	for first := 0; first < len(places); first += piece {
		for p, samples := range scan.Parts {
			part := [2][]float64{re, im}[p%2][p/2*coil.stride:]
			for i, place := range places[first:min(first+piece, len(places))] {
				samples[first+i] = part[place]
			}
		}
	}
	return scan
}

func (sc *scanner) check(scan *kspace.Scan) error {
	err := scan.Check()
	if errors.Is(err, kspace.ErrNoCentre) {
		return messagef("%v; give the maps with %s, or check %s and %s", err, settingCoils, settingCentre, settingAxes)
	}
	return err
}

// darker is the factor by which an edge of the field of view is darker than its middle,
// in energy, where that tells which is which.
const darker = 6

// centreOrigin moves the picture by half its size where the samples are those of a plain FFT.
// That is usual if frequency zero is in the corner, but the picture itself is better evidence.
func (sc *scanner) centreOrigin(scans []*kspace.Scan) {
	origins := [2]Centre{sc.Origin, sc.Origin}
	if sc.Origin != Middle && sc.Origin != Corner {
		middle, edge := scans[len(scans)/2].Brightness()
		for axis := range origins {
			if origins[axis] = ""; middle[axis] > darker*edge[axis] {
				origins[axis] = Middle
			} else if edge[axis] > darker*middle[axis] {
				origins[axis] = Corner
			}
		}
		either := cmp.Or(origins[0], origins[1], sc.Layout.Centre)
		origins = [2]Centre{either, cmp.Or(origins[1], either)}
	}
	if sc.Layout.Origin = origins[0]; origins[0] != origins[1] {
		sc.notef("the picture's origin is taken to lie in the %s of the rows but in the %s of the columns; %s sets both",
			origins[0], origins[1], settingOrigin)
	}
	for _, scan := range scans {
		scan.CentreOrigin(origins[0] == Corner, origins[1] == Corner)
	}
}

// thin keeps the share of a mask's points that the ratio asks for, with their places in the array.
func (sc *scanner) thin(mask kspace.Mask, places []int, first bool) (kspace.Mask, []int) {
	ratio := sc.Patterns.Ratio
	if ratio > 1.01*mask.Share() && first {
		sc.warnf("%s %v asks for more of k-space than the %.1f%% that is sampled", settingRatio, ratio, 100*mask.Share())
	}
	if ratio == 0 || ratio >= mask.Share() {
		return mask, places
	}
	mask, kept := mask.Thin(ratio/mask.Share(), sc.Patterns.Seed)
	for i, sample := range kept {
		kept[i] = places[sample]
	}
	return mask, kept
}

func (sc *scanner) measurements(scan *kspace.Scan) *measure.Measurements {
	m := &measure.Measurements{
		Header: measure.Header{
			Version: sensing.KSpace.Version, Width: sc.Width, Height: sc.Height, Channels: 2, Planes: imgio.Complex,
			Depth: imgio.Float32, Sensing: measure.KSpace, Seed: sc.Patterns.Seed,
		},
		Y: scan.Parts, Arrays: map[string]measure.Array{},
	}
	for name, a := range sensing.ScanArrays(scan) {
		m.Arrays[name] = measure.Array(a)
	}
	// A scanner's values have no more than single precision, but their units may need double.
	if top := max(largest(scan.Parts[0]), largest(scan.Parts[1])); top > 1e25 || top > 0 && top < 1e-25 {
		m.Depth = imgio.Float64
	}
	if sc.Noise != nil {
		m.Noise, m.NoiseKnown = *sc.Noise, true
	}
	return m
}
