package accuracy

// The trials.
const (
	// A trial holds back heldShare of the readings, all from one of that many parts of the
	// rows. Further trials take the other parts, until about enoughHeld have been held.
	heldShare  = 0.04
	parts      = 4
	enoughHeld = 500
	// fewestHeld is the number of held readings below which their scatter says nothing.
	fewestHeld = 12
	// nudge is the share of its noise by which a reading is moved, to see how far the image follows.
	nudge = 0.3
	// mostUncertain is the standard deviation, in decibels, beyond which an estimate is withheld.
	mostUncertain = 3
	// guessDoubt is the relative error of a variance that was estimated from the readings.
	guessDoubt = 0.25
)

// These were fitted to the true errors of all methods on Berkeley photographs and the embedded
// samples, some of them rescaled, at ratios from 0.04 to 0.5.
const (
	// A trial misses more than the real recovery would, as it has fewer readings.
	heldFactor = 0.96
	// With adaptive rows the factor grows below fairRatio, with the power scarcityBias of the
	// shortfall. Linear inversion, which fills no gaps, has linearFactor of it.
	fairRatio, scarcityBias, linearFactor = 0.18, 0.18, 0.8
	// No value of theirs counts for more than mostValue times the mean.
	mostValue = 25
	// forecastDoubt is the relative error that their forecast adds.
	forecastDoubt = 0.14
	// The relative error of the rule is leastDoubt, and grows by reachDoubt with the natural
	// logarithm of how much fainter the unmeasured rows are than the held ones.
	leastDoubt, reachDoubt = 0.06, 0.5
	// It grows upwardDoubt times as fast where they are stronger. A few coarse patterns then hold
	// most of the error.
	upwardDoubt = 8

	// Readings have a rim if the gaps among them are no more than fewGaps of their number.
	fewGaps = 0.02
	// The bands of a rim reach in to frequencies that are lower by these factors.
	edgeWidth, rimWidth, innerWidth, coreWidth = 1.1, 1.25, 1.5, 2.25
	// The level beyond is a factor times a product of powers: for a prior, of the two trials' misses
	// and of their rise toward the edge; for linear inversion, of three rises in the readings.
	missFactor, nearWeight, missTrend              = 0.68, 0.67, 1.47
	readingFactor, edgeTrend, rimTrend, broadTrend = 0.6, 1.29, -0.37, 0.24
	mostRise                                       = 4.0
	// rimDoubt is the relative error of those rules.
	rimDoubt = 0.25
)
