// Package haar is a penalty on an image's finest Haar details, on all four shifts
// of the wavelet grid at once, with weights that follow the neighbouring details.
//
// Every 2×2 cell of pixels has a horizontal, a vertical and a diagonal detail,
// h, v and d. Their squares and products are averaged over the 3×3 cells around:
//
//	S = mean of ⎡h² + μd²  hv      ⎤
//	            ⎣hv        v² + μd²⎦
//
// The penalty is Σ t²/8·log det(I + S/t²) over all cells, for a level t. Its
// gradient shrinks a detail by the weight (I + S/t²)⁻¹: fully where the
// neighbours are small, and hardly at all across an edge. Along the edge it still
// shrinks fully, since S is nearly of rank one there. The planes of an image add
// up in one S, so an edge in one is cheap in the others.
//
// The image is mirrored at its borders. The curvature is at most 1 if μ ≤ ½.
package haar
