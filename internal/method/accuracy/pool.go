package accuracy

import "math"

// A pool matches readings to the unmeasured rows that should be missed by about as much.
type pool struct {
	candidates []candidate
	// unmeasured sums the squared misses to expect, by class.
	unmeasured [classes]float64
}

// A candidate is a reading that may be held back.
type candidate struct {
	reading int
	// miss is the squared miss to expect of it, in the units of its pool.
	miss float32
	// lot is a random number below 1. The lowest are held first.
	lot float64
}

// A held reading stands for an equal share of its channel's unmeasured rows.
type held struct {
	reading int
	// weight turns its squared miss into that of all those rows.
	weight float64
	// reach tells how unlike it its share is: the natural logarithm of how much fainter.
	reach float64
}

// A class holds the misses within half an octave: those with the same leading bits.
const (
	classShift = 22
	classes    = 0x7F800000 >> classShift
)

// classOf reports false for a miss that is not positive and finite.
func classOf(miss float32) (class int, ok bool) {
	class = int(math.Float32bits(miss) >> classShift)
	return class, class > 0 && class < classes
}

func (p *pool) addUnmeasured(miss float32) {
	if class, ok := classOf(miss); ok {
		p.unmeasured[class] += float64(miss)
	}
}

// choose holds back about count readings, each for an equal share of the unmeasured misses.
// Where a class has too few, the nearest classes that have some to spare stand in.
func (p *pool) choose(count float64) (chosen []held) {
	var spare, taken, reach [classes]float64
	var total, available float64
	for _, c := range p.candidates {
		if class, ok := classOf(c.miss); ok {
			spare[class]++
			available++
		}
	}
	for _, misses := range p.unmeasured {
		total += misses
	}
	if total == 0 {
		return nil
	}
	var wanted [classes]float64
	for class, misses := range p.unmeasured {
		wanted[class] = min(count, available) * misses / total
	}
	for distance := range classes {
		for class := range wanted {
			for _, other := range [2]int{class + distance, class - distance} {
				if wanted[class] > 0 && other >= 0 && other < classes {
					n := min(wanted[class], spare[other])
					wanted[class], spare[other], taken[other] = wanted[class]-n, spare[other]-n, taken[other]+n
					reach[other] += n * max(float64(other-class), upwardDoubt*float64(class-other)) * math.Ln2 / 2
				}
			}
		}
	}
	for _, c := range p.candidates {
		if class, ok := classOf(c.miss); ok && c.lot*(taken[class]+spare[class]) < taken[class] {
			chosen = append(chosen, held{
				reading: c.reading, weight: total / float64(c.miss), reach: reach[class] / taken[class],
			})
		}
	}
	return chosen
}
