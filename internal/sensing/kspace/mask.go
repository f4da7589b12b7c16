package kspace

import (
	"fmt"
	"math"
	"slices"
)

// A Mask says which points of a k-space are sampled. Frequency zero lies at row
// Height/2 and column Width/2.
type Mask struct {
	Width, Height int
	// Sampled holds the row-major indices of the points, in rising order.
	Sampled []int
}

// MaskOf returns the mask of the points whose marks, in row order, are not zero.
func MaskOf(width, height int, marks []float32) Mask {
	count := 0
	for _, mark := range marks {
		if mark != 0 {
			count++
		}
	}
	m := Mask{Width: width, Height: height, Sampled: make([]int, 0, count)}
	for i, mark := range marks {
		if mark != 0 {
			m.Sampled = append(m.Sampled, i)
		}
	}
	return m
}

// Full returns the mask that samples every point.
func Full(width, height int) Mask {
	return Mask{Width: width, Height: height, Sampled: indices(width * height)}
}

// indices returns 0, 1, …, n − 1.
func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// Marks is the reverse of MaskOf.
func (m Mask) Marks() []float32 {
	marks := make([]float32, m.Width*m.Height)
	for _, i := range m.Sampled {
		marks[i] = 1
	}
	return marks
}

// Share returns the share of k-space that is sampled.
func (m Mask) Share() float64 { return float64(len(m.Sampled)) / float64(m.Width*m.Height) }

// frequency returns the signed frequencies of sample i.
func (m Mask) frequency(i int) (u, v int) {
	return m.Sampled[i]%m.Width - m.Width/2, m.Sampled[i]/m.Width - m.Height/2
}

// radius returns the distance of sample i from frequency zero, which is 1 at the
// middle of an edge.
func (m Mask) radius(i int) float64 {
	u, v := m.frequency(i)
	x, y := float64(u)/float64(m.Width), float64(v)/float64(m.Height)
	return 2 * math.Sqrt(x*x+y*y)
}

// lines describes a mask by the rows, or the columns, that hold its samples.
// Frequencies are numbered as a plain FFT does, from zero.
type lines struct {
	columns       bool
	whole         bool // whether every kept line is sampled from end to end
	count, length int  // of all lines
	kept          []int
	of            []place // for each sample
}

// A place is an index into lines.kept, and a frequency along that line.
type place struct{ line, at int32 }

// lines takes columns only if they are whole, so scattered samples come line by line.
func (m Mask) lines() lines {
	rows := m.linesBy(false)
	if !rows.whole && len(m.Sampled)%m.Height == 0 {
		if columns := m.linesBy(true); columns.whole {
			return columns
		}
	}
	return rows
}

func (m Mask) linesBy(columns bool) lines {
	l := lines{columns: columns, count: m.Height, length: m.Width, of: make([]place, len(m.Sampled))}
	if columns {
		l.count, l.length = l.length, l.count
	}
	numbers := make([]int32, l.count) // from 1
	for i := range m.Sampled {
		at, line := m.frequency(i)
		if columns {
			at, line = line, at
		}
		if line = (line + l.count) % l.count; numbers[line] == 0 {
			l.kept = append(l.kept, line)
			numbers[line] = int32(len(l.kept))
		}
		l.of[i] = place{numbers[line] - 1, int32((at + l.length) % l.length)}
	}
	l.whole = len(l.kept)*l.length == len(l.of)
	return l
}

// String describes the mask's pattern.
func (m Mask) String() string {
	l, share := m.lines(), 100*m.Share()
	switch {
	case share == 100:
		return "fully sampled"
	case !l.whole:
		return fmt.Sprintf("%d points sampled (%.1f%%)", len(m.Sampled), share)
	case l.columns:
		return fmt.Sprintf("%d of %d columns sampled (%.1f%%)", len(l.kept), l.count, share)
	}
	return fmt.Sprintf("%d of %d rows sampled (%.1f%%)", len(l.kept), l.count, share)
}

// The sides of the calibration region: more than the largest adds nothing to the maps.
const (
	MinCentre = 6
	maxCentre = 24
)

// A Centre is a fully sampled rectangle around frequency zero.
type Centre struct{ Width, Height int }

// Usable reports whether the centre is large enough to estimate coil maps from.
func (c Centre) Usable() bool { return min(c.Width, c.Height) >= MinCentre }

// Centre returns the largest centre, preferring a usable one.
func (m Mask) Centre() Centre {
	var best Centre
	for width := 1; width <= min(maxCentre, m.Width); width++ {
		c := Centre{Width: width}
		for c.Height < min(maxCentre, m.Height) && m.rowOf(width, outward(c.Height)) >= 0 {
			c.Height++
		}
		if c.Usable() && !best.Usable() || c.Usable() == best.Usable() && c.Width*c.Height > best.Width*best.Height {
			best = c
		}
	}
	return best
}

// outward returns term i of 0, −1, 1, −2, 2, …
func outward(i int) int { return i/2 - i%2*i }

// rowOf returns the sample at which the middle width points at frequency v start, or
// −1 if one of them is missing.
func (m Mask) rowOf(width, v int) int {
	first := (m.Height/2+v)*m.Width + m.Width/2 - width/2
	i, found := slices.BinarySearch(m.Sampled, first)
	if last := i + width - 1; !found || last >= len(m.Sampled) || m.Sampled[last] != first+width-1 {
		return -1
	}
	return i
}
