package sensing

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/transform/walsh"
)

// An Outlook says what to expect of a recovery at each of a plane's rows.
type Outlook struct {
	// Misses holds, up to a factor, each row's squared error if it is left out. It is
	// infinite for a row that no recovery could do without.
	Misses []float32
	// Outward is nil unless rows have frequencies across the whole image. It returns the
	// row whose frequencies are that factor higher, rounded up, or else the highest.
	Outward func(row int32, factor float64) int32
}

// Misses fall with these powers of the sum of a row's two frequencies, to which coarsest is added.
// They were fitted on Berkeley photographs and the embedded samples.
const (
	cosineFall, walshFall = 2, 1.45
	coarsest              = 0.015
)

// evenOutlook is for patterns that are all alike. Row 0 may hold the mean.
func evenOutlook(s Setup, _ []int32, _ []float64) Outlook {
	misses := slices.Repeat([]float32{1}, s.Pixels())
	misses[0] = float32(math.Inf(1))
	return Outlook{Misses: misses}
}

func cosineOutlook(s Setup, _ []int32, _ []float64) Outlook {
	return byFrequency(rising(firstRows(s.Width)), rising(firstRows(s.Height)), cosineFall)
}

func fourierOutlook(s Setup, _ []int32, _ []float64) Outlook {
	return byFrequency(wrapped(s.Width), wrapped(s.Height), cosineFall)
}

func walshOutlook(s Setup, _ []int32, _ []float64) Outlook {
	across, down := rising(walsh.Sequency(s.Width, 1, s.Width)), rising(walsh.Sequency(s.Height, 1, s.Height))
	return byFrequency(across, down, walshFall)
}

// A frequencyAxis gives the frequency of each index along a side, in steps from zero.
type frequencyAxis struct {
	steps []int32
	// ladders lists the indices by rising frequency: the positive ones, and the negative.
	ladders [2][]int32
}

func rising(order []int32) frequencyAxis {
	a := frequencyAxis{steps: make([]int32, len(order)), ladders: [2][]int32{order}}
	for k, i := range order {
		a.steps[i] = int32(k)
	}
	return a
}

// wrapped is the axis of a Fourier transform.
func wrapped(side int) frequencyAxis {
	a := frequencyAxis{steps: make([]int32, side)}
	for k := range int32(side/2 + 1) {
		back := opposite(k, int32(side))
		a.steps[back], a.steps[k] = -k, k
		a.ladders[0], a.ladders[1] = append(a.ladders[0], k), append(a.ladders[1], back)
	}
	return a
}

// share returns the frequency of an index, from 0 to 1.
func (a frequencyAxis) share(i int) float64 {
	return math.Abs(float64(a.steps[i])) / float64(len(a.ladders[0]))
}

func (a frequencyAxis) outward(i int32, factor float64) int32 {
	ladder, step := a.ladders[0], float64(a.steps[i])
	if step < 0 {
		ladder, step = a.ladders[1], -step
	}
	return ladder[min(int(math.Ceil(step*factor)), len(ladder)-1)]
}

func byFrequency(across, down frequencyAxis, fall float64) Outlook {
	misses, width := make([]float32, 0, len(across.steps)*len(down.steps)), int32(len(across.steps))
	for y := range down.steps {
		for x := range across.steps {
			misses = append(misses, float32(math.Pow(across.share(x)+down.share(y)+coarsest, -fall)))
		}
	}
	misses[0] = float32(math.Inf(1))
	return Outlook{misses, func(row int32, factor float64) int32 {
		return down.outward(row/width, factor)*width + across.outward(row%width, factor)
	}}
}

// pixelOutlook expects misses that grow with the distance from the nearest pixel that was read.
// That is counted in straight and diagonal steps, by one sweep down the image and one back up.
func pixelOutlook(s Setup, rows []int32, _ []float64) Outlook {
	distance := slices.Repeat([]float32{float32(s.Width + s.Height)}, s.Pixels())
	for _, row := range rows {
		distance[row] = 0
	}
	for range 2 {
		for i, d := range distance {
			x := i % s.Width
			if x > 0 {
				d = min(d, distance[i-1]+1)
			}
			for dx := max(-1, -x); dx <= min(1, s.Width-1-x) && i >= s.Width; dx++ {
				d = min(d, distance[i-s.Width+dx]+1+(math.Sqrt2-1)*float32(dx*dx))
			}
			distance[i] = d
		}
		slices.Reverse(distance)
	}
	return Outlook{Misses: distance}
}

func adaptiveOutlook(s Setup, rows []int32, y []float64) Outlook {
	return Outlook{Misses: s.Layout().Misses(rows, y)}
}
