package main

import (
	"fmt"
	"io"
	"math"
	"strconv"
)

// leastGain, in dB, keeps the numbers from following chance.
const leastGain = 0.005

// climb moves each number by ever smaller factors for as long as the score rises. A value
// that cannot be built or run is passed over.
func climb(s *source, score func(text []byte) (float64, error), report io.Writer) error {
	try := func() (float64, error) {
		text, err := s.text()
		if err != nil {
			return 0, err
		}
		return score(text)
	}
	best, err := try()
	if err != nil {
		return err
	}
	fmt.Fprintf(report, "%d numbers, score %.3f\n", len(s.numbers), best)
	for _, step := range []float64{1.3, 1.1} {
		for i := range s.numbers {
			n := &s.numbers[i]
			for _, factor := range []float64{step, 1 / step} {
				start := n.value
				for {
					before := *n
					n.value = moved(before, factor)
					got, err := try()
					if err != nil || !(got > best+leastGain) {
						*n = before
						break
					}
					fmt.Fprintf(report, "line %d: %v to %v, score %.3f\n", n.line, before, n, got)
					best = got
				}
				if n.value != start {
					break
				}
			}
		}
	}
	return nil
}

// moved returns the number times a factor, to three digits. A whole number moves by at least 1.
func moved(n number, factor float64) float64 {
	if n.whole {
		return n.value + math.Copysign(max(1, math.Round(n.value*math.Abs(factor-1))), factor-1)
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(n.value*factor, 'g', 3, 64), 64)
	return rounded
}
