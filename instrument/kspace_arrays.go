package instrument

import (
	"slices"

	"github.com/parnes-cs/parnes/internal/sensing/kspace"
	"github.com/parnes-cs/parnes/measure"
)

// markedPoints lists the row-major indices of a mask's points.
func markedPoints(mask [][]bool) (points []int) {
	for i, marked := range slices.Concat(mask...) {
		if marked {
			points = append(points, i)
		}
	}
	return points
}

// scatter returns whole k-space for an array whose last axis holds only the points of a
// mask, in row order. It returns any other array as it is.
func scatter(a *Array, mask [][]bool) *Array {
	points, last := markedPoints(mask), len(a.Shape)-1
	for last > 0 && a.Shape[last] == 1 {
		last--
	}
	if len(mask) < 2 || len(mask[0]) < 2 || a.Shape[last] != len(points) || len(points) <= max(len(mask), len(mask[0])) ||
		len(a.Data)/len(points) > kspace.MaxCoils {
		return a
	}
	n := len(slices.Concat(mask...))
	total := len(a.Data) / len(points) * n
	whole := &Array{
		Shape: append(slices.Clone(a.Shape[:last]), len(mask), len(mask[0])),
		Data:  make([]float64, total), Imag: make([]float64, total),
	}
	for i := range a.Data {
		at := i/len(points)*n + points[i%len(points)]
		whole.Data[at], whole.Imag[at] = a.Data[i], a.Imag[i]
	}
	return whole
}

// takeMask spreads a single row or column of marks over k-space, and centres the mask.
func (sc *scanner) takeMask() error {
	mask := sc.Patterns.Mask
	if mask == nil {
		return nil
	}
	marks, rows := slices.Concat(mask...), len(mask)
	columns := len(marks) / max(rows, 1)
	if rows == 1 && columns != sc.Width || columns == 1 && rows != sc.Height { // a list, whichever way it was saved
		rows, columns = columns, rows
	}
	if rows*columns != len(marks) || len(marks) < 2 ||
		rows != 1 && rows != sc.Height || columns != 1 && columns != sc.Width {
		return messagef("the mask of %s is %d×%d, but k-space has %d rows and %d columns; "+
			"give a mask of that shape, or one value for each column or each row",
			settingRows, len(mask), len(marks)/max(len(mask), 1), sc.Height, sc.Width)
	}
	centred := func(shiftX, shiftY int) (allowed []bool, low int) {
		for y := range sc.Height {
			line := marks[(y+shiftY)%sc.Height%rows*columns:][:columns]
			for x := range sc.Width {
				allowed = append(allowed, line[(x+shiftX)%sc.Width%columns])
				if allowed[len(allowed)-1] && max(x-sc.Width/2, sc.Width/2-x, y-sc.Height/2, sc.Height/2-y) <= kspace.MinCentre {
					low++
				}
			}
		}
		return allowed, low
	}
	other := Corner
	if sc.Layout.Centre == Corner {
		other = Middle
	}
	allowed, low := centred(sc.shiftX, sc.shiftY)
	// Low frequencies are sampled most densely.
	if turned, more := centred(shiftFrom(other, sc.Width), shiftFrom(other, sc.Height)); 2*more > 3*low &&
		sc.Centre != Middle && sc.Centre != Corner {
		allowed = turned
		sc.notef("the mask is densest in the %s, so that is taken for its frequency zero, unlike that of k-space; "+
			"%s makes them agree", other, to(settingCentre, sc.Layout.Centre))
	}
	sc.allowed = allowed
	return nil
}

// scanOptions is Options for a scanner.
func (r Rig) scanOptions() (measure.Options, []*Message, error) {
	if r.Width == 0 {
		return r.Patterns, nil, ErrNoSize
	}
	sc := &scanner{session: &session{Rig: r}}
	if sc.Layout.Centre = Middle; r.Centre == Corner {
		sc.Layout.Centre, sc.shiftX, sc.shiftY = Corner, shiftFrom(Corner, r.Width), shiftFrom(Corner, r.Height)
	}
	err := sc.takeMask()
	r.Patterns.Mask = slices.Collect(slices.Chunk(sc.allowed, r.Width))
	return r.Patterns, sc.Notes, err
}

// takeMaps gives each scan its coil maps, if there are any.
func (sc *scanner) takeMaps(scans []*kspace.Scan) error {
	if sc.Coils == nil {
		return nil
	}
	a := sc.Coils.table()
	maps := sc.sides.match(a.Shape)
	row, column, coil, starts := maps.of(Row), maps.of(Column), maps.of(Coil), maps.starts()
	sets := maps.where(func(s *side) bool { return s.Axis == "" })
	if row.length != sc.Height || column.length != sc.Width || coil.length != scans[0].Coils() ||
		len(starts) != 1 && len(starts) != len(scans) || len(sets) > 1 || len(sets) == 1 && sets[0].length != 2 {
		return messagef("the maps of %s are %s, but k-space has %d coils of %d rows and %d columns; "+
			"give maps of the same shape as k-space, or as one of its slices",
			settingCoils, a.Size(), scans[0].Coils(), sc.Height, sc.Width)
	}
	imag := a.Imag
	if len(sets) == 1 && imag == nil {
		imag = a.Data[sets[0].stride:]
	} else if len(sets) == 1 {
		sc.warnf("%s holds two sets of maps; only the first is used", settingCoils)
	}
	for i, scan := range scans {
		if i >= len(starts) {
			scan.Maps = scans[0].Maps
			continue
		}
		n := sc.Width * sc.Height
		scan.Maps = make([]float32, 2*coil.length*n)
		for j := range coil.length * n {
			c, pixel := j/n, j%n
			at := starts[i] + c*coil.stride + pixel/sc.Width*row.stride + pixel%sc.Width*column.stride
			if scan.Maps[2*c*n+pixel] = float32(a.Data[at]); imag != nil {
				scan.Maps[(2*c+1)*n+pixel] = float32(imag[at])
			}
		}
	}
	return nil
}
