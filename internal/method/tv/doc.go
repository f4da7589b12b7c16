// Package tv recovers the image of least total variation that fits the
// measurements.
//
// # The problem
//
// A pixel's variation is the Euclidean norm of its differences from its four
// neighbours, over all channels. Unlike the norm of two forward differences, it
// treats an image and its mirror images alike. In colour, luma counts less than
// chroma, and the shared norm lets an edge in one make an edge in the others
// cheap. With K for those differences, Solve minimises
//
//	Σ ‖(Kx)ᵢ‖₂ + κ·Σ distance(xᵢ, pixel range)   subject to   residual(x) ≤ σ.
//
// The second term is an exact penalty: it holds the image inside the range as a
// constraint would, unless that costs more than κ a grey level. Where range and
// measurements disagree, the problem so still has a solution, and the
// measurements win.
//
// Where only a sum of frames or bands is measured, the absolute differences from each
// sample to the next plane's are added, at a cost, and K includes them. In a video each
// frame has a norm of its own, second differences count too, and both follow the motion.
// That is estimated from a rough solution without it, and then stays fixed.
//
// # The method
//
// It is the primal–dual method of Chambolle and Pock, over-relaxed. The dual
// variables are p, in a unit ball at each pixel, and q, in [−κ, κ] at each sample.
// An iteration takes one projection onto the measurements, which is two products:
//
//	x̃ = project(x − τ(Kᵀp + q))
//	p̃, q̃ = a step of ascent at 2x̃ − x, brought back into their sets
//	(x, p, q) += ρ·((x̃, p̃, q̃) − (x, p, q))
//
// # The test
//
// For feasible p and q, let e = (x − x̃)/τ. Then x̃ minimises ⟨Kᵀp + q − e, ·⟩ among
// the images that fit, so its objective exceeds that of a solution x* by at most
//
//	gap + ‖e‖·‖x̃ − x*‖,   gap = objective(x̃) − ⟨Kᵀp + q, x̃⟩ + max ⟨q, range⟩.
//
// Solve has converged when the gap, relative to the objective, and the dual
// residual e, relative to Kᵀp, are both within the tolerance.
package tv
