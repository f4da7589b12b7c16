package wavelet

// These were fitted to crops of the Berkeley segmentation set and of the embedded samples. Those
// that only drawings and stars feel (peakShare, rise and patience) were chosen on made-up ones.
//
//	go run ./internal/dev/tune -file internal/method/wavelet/tuned.go -lines coarseFirst -- --method parnes

const (
	// defaultShifts is the number of grids that are averaged where there is no refinement.
	defaultShifts = 4

	// pictureTol and pictureGap are the default tolerances of the residual and
	// of the duality gap. The gap is a proof and a pessimistic one, and closing
	// it further makes each grid's picture blockier, not better.
	pictureTol = 0.05
	pictureGap = 0.1

	// noiseAllowance is the share of its noise by which a reading may be missed.
	// The whole of it would smooth away detail too.
	noiseAllowance = 0.8

	// guessDamping times the ratio is the share by which what adaptive sensing left out is shrunk.
	guessDamping = 0.55
)

// The solve that starts a refinement.
const (
	// A reading may be missed by startAllowance of the readings' typical size and by
	// startNoise of its noise. A closer fit takes longer and leaves the result as it is.
	startAllowance = 0.3
	startNoise     = 1.1
	// A coefficient costs levelWeight times as much as one of the next coarser level,
	// for weightedLevels levels.
	levelWeight    = 1.5
	weightedLevels = 6
)

// A schedule plans the refinement of a grey image from exact readings at usualRatio.
type schedule struct {
	first, last float64 // levels, in grey levels
	steps       float64 // between them, if the image never holds the level up
	warmUp      float64 // the steps after which the momentum is halfway to 1
	diagonal    float64 // the penalty's μ
}

// The schedules for sensing that prefers low frequencies, and for sensing that does not.
var (
	coarseFirst = schedule{first: 18, last: 1.3, steps: 8, warmUp: 10, diagonal: 0.12}
	flat        = schedule{first: 35, last: 1.4, steps: 13, warmUp: 14, diagonal: 0.5}
)

// The refinement.
const (
	// The last level grows with this power of usualRatio over the ratio. So do the steps, below it.
	usualRatio, scarcityPower = 0.25, 0.3
	// These shares of the noise add to the first and the last level.
	firstNoise, lastNoise = 2, 0.4
	// trust is the weight of readings whose noise equals the level. It grows with trustPower
	// of usualRatio over the ratio.
	trust, trustPower = 2.6, 0.4
	// Stars far outshine a photograph's usualPeak. The first level is peakShare of the excess at least.
	usualPeak, peakShare = 110, 0.35
	// These powers of the components' spread scale the steps, the warm-up and the level.
	spreadSteps, spreadWarmUp, spreadLevel = 0.6, 0.3, 0.28

	// stepSize is just inside the bound of 2 for a curvature of 1.
	stepSize                    = 1.9
	firstMomentum, mostMomentum = 0.4, 0.88
	// The level stays above hold times a pixel's typical move, and may rise by the factor
	// rise in a step to do so. After patience times the planned steps it falls regardless.
	hold, rise, patience = 4.5, 1.5, 12
)

// throughCoils and the constants after it were fitted to MRI scans simulated from those
// crops, with 1 to 12 coils, at ratios from 0.1 to 0.45. The noise adds to both levels.
var throughCoils = schedule{first: 10, last: 0.3, steps: 15, warmUp: 2, diagonal: 0.5}

const (
	// Together these are just stable for a curvature of 1.
	coilDescent, coilMomentum = 1.3, 0.8
	// realWeight is that of the real part, which holds nearly all the detail.
	realWeight = 0.6
	// The penalty's steps shrink from coilSize to quietSize plus noiseSize times the noise.
	coilSize, quietSize, noiseSize = 1.4, 0.62, 0.16
	// A cleaner scan repays more steps: they grow with this power of usualNoise over its own.
	usualNoise, noiseSteps = 3, 0.3
)
