package sensing

import "slices"

// An Acquisition is a set-up with its readings. Rows is nil for a stack-wise kind.
type Acquisition struct {
	Setup Setup
	Rows  [][]int32
	Y     [][]float64
}

// firstReadings thins to what an instrument would have had if it had stopped early.
func firstReadings(a Acquisition, m int) (Acquisition, error) {
	a.Rows, a.Y = slices.Clone(a.Rows), slices.Clone(a.Y)
	for c := range a.Y {
		a.Rows[c], a.Y[c] = a.Rows[c][:m], a.Y[c][:m]
	}
	return a, nil
}

// smallerDraw thins to the rows that the kind draws for m readings. Where the
// acquisition lacks some of those, it takes those of the next larger draws.
func smallerDraw(a Acquisition, m int) (Acquisition, error) {
	thinned := Acquisition{Setup: a.Setup}
	for c, rows := range a.Rows {
		place := make([]int32, a.Setup.Rows()) // of each row's reading, from 1; 0 if it has none left
		for i, row := range rows {
			place[row] = int32(i + 1)
		}
		kept, y := make([]int32, 0, m), make([]float64, 0, m)
		for size, drawn := m, 0; len(kept) < m && drawn < len(place); size = min(size+size/4+1, len(place)) {
			for _, row := range a.Setup.DrawRows(size, c, nil) {
				if place[row] > 0 && len(kept) < m {
					kept, y, place[row] = append(kept, row), append(y, a.Y[c][place[row]-1]), 0
				}
			}
			drawn = size
		}
		thinned.Rows, thinned.Y = append(thinned.Rows, kept), append(thinned.Y, y)
	}
	return thinned, nil
}

// firstUnlessScanned is firstReadings, but for readings that run line by line, as
// those of a raster scan or a mask do. Their start is only a strip of the image or
// of its spectrum, so they are thinned all over.
func firstUnlessScanned(a Acquisition, m int) (Acquisition, error) {
	s, rows := a.Setup, a.Rows[0]
	if _, repeats := FirstRepeat(rows, s.Pixels()); repeats {
		return firstReadings(a, m)
	}
	fold := func(i, side int) int {
		if s.Kind.Mirrored {
			return min(i, side-i)
		}
		return i
	}
	var newRows, newColumns int
	for i := 1; i < len(rows); i++ {
		from, to := int(rows[i-1]), int(rows[i])
		if fold(from/s.Width, s.Height) != fold(to/s.Width, s.Height) {
			newRows++
		}
		if fold(from%s.Width, s.Width) != fold(to%s.Width, s.Width) {
			newColumns++
		}
	}
	if newRows <= s.Height || newColumns <= s.Width {
		return smallerDraw(a, m)
	}
	return firstReadings(a, m)
}

// firstPatterns thins matrix sensing to the first rows of its matrix, on every block.
func firstPatterns(a Acquisition, m int) (Acquisition, error) {
	patterns, _ := a.Setup.Matrix.Dims()
	blocks := len(a.Y[0]) / patterns
	kept := max(1, (m+blocks/2)/blocks)
	thinned := Acquisition{Setup: a.Setup, Rows: slices.Repeat([][]int32{firstRows(kept * blocks)}, len(a.Y))}
	thinned.Setup.Matrix = a.Setup.Matrix.Head(kept)
	for _, all := range a.Y {
		var y []float64
		for block := range slices.Chunk(all, patterns) {
			y = append(y, block[:kept]...)
		}
		thinned.Y = append(thinned.Y, y)
	}
	return thinned, nil
}
