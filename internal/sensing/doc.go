// Package sensing holds the sensing kinds: how each chooses its patterns, and
// its operator in both precisions.
//
// A kind is one value of type [Kind], in a file of its own and named once in the
// list in kinds.go. It either measures each plane of an image by itself
// ([Planewise]) or the whole stack of planes at once ([Stackwise]).
//
// Recovery methods never see a kind's own operator. They get a [System], which
// rewrites it as A = U · diag(gains) · Vᵀ with the readings expressed in the basis
// U. Where that is cheap, Vᵀ has orthonormal rows, and a step toward the readings
// has a closed form. Otherwise its norm is at most 1, and the step is iterated.
package sensing
