// Package samples has images to try recovery on: four embedded photographs from
// scikit-image's data set, a generated phantom, and a video made from two of them.
//
//	astronaut  512×512 RGB   NASA, public domain
//	camera     512×512 grey  Lav Varshney, CC0
//	chelsea    451×300 RGB   Stefan van der Walt, CC0
//	phantom    256×256 grey  piecewise constant, after Shepp and Logan
//	text       448×172 grey  public domain
//	video      256×256 grey  16 frames of a drifting view and a rolling disc
package samples
