package wavelet

// These were fitted to photographs; internal/dev/tune scores them.
const (
	// defaultShifts is the number of grids that are averaged.
	defaultShifts = 4

	// pictureTol and pictureGap are the default tolerances of the residual and
	// of the duality gap. The gap is a proof and a pessimistic one, and closing
	// it further makes each grid's picture blockier, not better.
	pictureTol = 0.05
	pictureGap = 0.1

	// noiseAllowance is the share of its noise by which a reading may be missed.
	// The whole of it would smooth away detail too.
	noiseAllowance = 0.8
)
