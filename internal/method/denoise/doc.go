// Package denoise removes noise from an image by shrinking groups of similar
// patches toward low rank.
//
// A group is, for a photograph, the 16 patches of 6×6 pixels
// nearest to a reference patch. Taken as a matrix X with a column for each patch,
// it has its content in a few large singular values and noise in the rest.
// Scaling each singular value by a function of its size needs no decomposition: with
//
//	R = (I + XᵀX/t)⁻¹,
//
// the product X·(3R² − 2R³) holds nearly all of each component whose squared
// singular value is below t and nearly none of those well above it. That is the
// group's estimate of its noise, and each pixel loses the mean of the estimates
// that cover it.
//
// The planes of a picture share their groups, and the planes of a run share R
// too. The caller chooses the planes: luma and chroma, for example, with luma
// as one run and the two chromas as another. In a video each frame has its own
// groups, whose members come from the frames around it too. A Shape says which,
// and can make patches and groups larger.
package denoise
