package adaptive

// These were fitted to the mean PSNR of the nonlocal and linear methods, on Berkeley
// photographs and the embedded samples, at ratios from 0.01 to 0.5. This refits one:
//
//	go run ./internal/dev/tune -file internal/sensing/adaptive/tuned.go -lines 'fall +=' -- --sensing adaptive
const (
	// start is the share of the pixels that the first round reads, and growth the share by
	// which each later round adds to the readings.
	start  = 0.015
	growth = 0.2
	// The first round reads between these numbers of rows for each block.
	leastFirst, mostFirst = 3, 10

	// fall is the power of frequency with which readings usually shrink. Caution is added to
	// it when rows are chosen, and favour is the power with which finer readings weigh more.
	fall    = 1.8
	caution = 0.25
	favour  = 0.3
	// chance is the power of a row's luck in its ticket. More of it helps a prior, and costs
	// linear inversion.
	chance = 0.27

	// A reading's weight in the forecast for the next block, for the next finer and coarser
	// cell, for cells on its line from frequency zero, and for any cell of its block.
	beside   = 0.02
	upward   = 0.25
	downward = 0.16
	along    = 0.15
	anywhere = 0.0003
	// reach is the share of that weight that is left after each step along the line.
	reach = 0.7
)

// missPower is the power of a forecast reading that a recovery's squared error follows. It was
// fitted on the same images.
const missPower = 1.7

// SideFor returns the side of the blocks that suits a ratio. The finer the detail that it can
// afford, the more it pays to know where that detail lies.
func (l Layout) SideFor(ratio float64) int {
	switch {
	case ratio < 0.03:
		return 64
	case l.Walsh && ratio < 0.05, !l.Walsh && ratio < 0.07:
		return 32
	case l.Walsh && ratio < 0.3:
		return 16
	case l.Walsh:
		return 8
	case ratio < 0.17:
		return 24
	case ratio < 0.35:
		return 16
	}
	return 12
}
