package tv

// These were fitted to snapshots of videos and spectral cubes that were simulated from crops
// of the Berkeley segmentation set and of the samples: pans, warps, objects that cross a still
// background, and mixtures of materials.
const (
	// What a grey level costs in the first and the second difference along the motion, in the
	// first while the motion is unknown, and in the first along the wavelength.
	changeCost, bendCost, stillCost, bandCost = 0.6, 0.7, 0.05, 0.01
	// The links' part of the dual step.
	frameShare, bandShare = 0.3, 0.05

	// motionTol is the tolerance of the solution in which the motion is sought.
	motionTol = 0.1
	// A block's neighbours in its row and in its column count this much in its match.
	besideWeight, aboveWeight = 0.1, 0.3
	// shiftCost is the share by which a pixel of shift must lower the mismatch.
	shiftCost = 0.003
)

// coilTrust returns the weight of the squared residual of an MRI scan, beside the variation.
// Its readings outnumber its pixels, so a bound on the residual that is a little too low
// cannot be met, and one a little too high blurs the picture. A weight is forgiving.
// The constants were fitted to scans simulated from photographs.
func coilTrust(noise float64) float64 { return 21 / (noise + 0.3) }
