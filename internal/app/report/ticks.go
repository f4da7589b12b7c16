package report

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// roundTicks marks up to ten multiples of 1, 2 or 5 times a power of ten.
// The plot package's default often gives three, at steps such as 7.
func roundTicks(format func(float64) string) plot.TickerFunc {
	return func(lo, hi float64) (ticks []plot.Tick) {
		least := (hi - lo) / 10
		step := math.Pow10(int(math.Floor(math.Log10(least))))
		for _, factor := range []float64{2, 2.5, 2} {
			if step < least {
				step *= factor
			}
		}
		for k := int(math.Ceil(lo / step)); float64(k)*step <= hi; k++ {
			ticks = append(ticks, plot.Tick{Value: float64(k) * step, Label: format(float64(k) * step)})
		}
		return ticks
	}
}

func formatTick(v float64) string { return strconv.FormatFloat(v, 'g', 6, 64) }
