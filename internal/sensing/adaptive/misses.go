package adaptive

import (
	"math"
	"slices"
)

// Misses returns, up to a factor, the squared error to expect of a recovery at each row if
// that is left out. It follows the forecast from the readings of the given rows.
func (l Layout) Misses(rows []int32, y []float64) []float32 {
	g := l.grid()
	f, faintness := newForecast(g, nil), slices.Repeat([]float32{1}, g.size())
	f.setScale([][]float64{y})
	for i, row := range rows {
		f.add(g.site(row), f.scaled(math.Abs(y[i])))
	}
	if f.scale > 0 {
		f.faintness(faintness)
	}
	for i, faint := range faintness {
		faintness[i] = float32(math.Pow(1/float64(faint)+least, missPower))
	}
	usual, misses := g.powers(-missPower*fall), make([]float32, l.Width*l.Height)
	usual[0] = float32(math.Inf(1))
	for row := range misses {
		s := g.site(int32(row))
		misses[row] = faintness[g.slot(s)/perCell] * usual[s.u+s.v]
	}
	return misses
}
