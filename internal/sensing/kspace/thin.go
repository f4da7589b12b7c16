package kspace

import (
	"cmp"
	"math"
	"slices"
)

// Multiples of these, modulo 1, spread evenly over a line and over the plane at every density.
const golden, alongU, alongV = 0.6180339887498949, 0.7548776662466927, 0.5698402909980532

// Thin returns the mask of a faster scan that takes about the given share of the samples,
// and their numbers among the mask's own. It keeps a centre to calibrate on, even where that
// is more than the share, and thins out toward high frequencies. A scanner saves time by
// skipping whole lines, so a mask of lines loses lines, and a full one loses columns.
func (m Mask) Thin(share float64, seed uint64) (Mask, []int) {
	offset := float64(seed%(1<<20)) * golden
	var chosen func(sample int) bool
	if columns, rows := m.occupied(); len(columns)*len(rows) != len(m.Sampled) {
		chosen = m.choosePoints(share, offset)
	} else if len(rows) > 0 && rows[len(rows)-1]-rows[0] >= len(rows) { // it skips rows already
		lines := chooseLines(rows, m.Height, share, offset)
		chosen = func(sample int) bool { return lines[m.Sampled[sample]/m.Width] }
	} else {
		lines := chooseLines(columns, m.Width, share, offset)
		chosen = func(sample int) bool { return lines[m.Sampled[sample]%m.Width] }
	}
	thin, kept := Mask{Width: m.Width, Height: m.Height}, []int(nil)
	for sample, at := range m.Sampled {
		if chosen(sample) {
			thin.Sampled, kept = append(thin.Sampled, at), append(kept, sample)
		}
	}
	return thin, kept
}

// occupied lists the columns and the rows that hold a sample.
func (m Mask) occupied() (columns, rows []int) {
	across, down := make([]float32, m.Width), make([]float32, m.Height)
	for _, at := range m.Sampled {
		across[at%m.Width], down[at/m.Width] = 1, 1
	}
	return MaskOf(m.Width, 1, across).Sampled, MaskOf(m.Height, 1, down).Sampled
}

// chooseLines marks a share of the given lines, of an axis that has n.
func chooseLines(lines []int, n int, share, offset float64) []bool {
	count := max(int(math.Round(share*float64(len(lines)))), MinCentre)
	centre := min(max(2*count/5, MinCentre), maxCentre)
	keys := make([]float64, len(lines))
	for i, line := range lines {
		if k := line - n/2; !central(k, centre) {
			keys[i] = draw(offset+float64(i)*golden) * (2*math.Abs(float64(k))/float64(n) + 0.3)
		}
	}
	marks := make([]bool, n)
	for i, chosen := range least(keys, count) {
		marks[lines[i]] = chosen
	}
	return marks
}

func (m Mask) choosePoints(share, offset float64) func(sample int) bool {
	count := max(int(math.Round(share*float64(len(m.Sampled)))), MinCentre*MinCentre)
	centre := min(max(int(math.Sqrt(float64(count)/4)), MinCentre), maxCentre)
	keys := make([]float64, len(m.Sampled))
	for i := range keys {
		if u, v := m.frequency(i); !central(u, centre) || !central(v, centre) {
			keys[i] = draw(offset+float64(u)*alongU+float64(v)*alongV) * (m.radius(i) + 0.1)
		}
	}
	chosen := least(keys, count)
	return func(sample int) bool { return chosen[sample] }
}

// central reports whether frequency k is among the given number around zero.
func central(k, number int) bool { return k >= -number/2 && k < number-number/2 }

// draw returns a positive number that follows the fractional part of x.
func draw(x float64) float64 { return 0.02 + x - math.Floor(x) }

// least marks the count smallest keys.
func least(keys []float64, count int) []bool {
	order, marks := indices(len(keys)), make([]bool, len(keys))
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(keys[a], keys[b]), a-b) })
	for _, i := range order[:min(count, len(order))] {
		marks[i] = true
	}
	return marks
}

// Keep returns the scan of fewer samples, as Thin chooses them.
func (s *Scan) Keep(share float64, seed uint64) *Scan {
	mask, kept := s.Thin(share, seed)
	thin := &Scan{Mask: mask, Maps: s.Maps}
	for _, part := range s.Parts {
		values := make([]float64, len(kept))
		for i, sample := range kept {
			values[i] = part[sample]
		}
		thin.Parts = append(thin.Parts, values)
	}
	return thin
}
