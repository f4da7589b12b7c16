package tv

// coilTrust returns the weight of the squared residual of an MRI scan, beside the variation.
// Its readings outnumber its pixels, so a bound on the residual that is a little too low
// cannot be met, and one a little too high blurs the picture. A weight is forgiving.
// The constants were fitted to scans simulated from photographs.
func coilTrust(noise float64) float64 { return 21 / (noise + 0.3) }
