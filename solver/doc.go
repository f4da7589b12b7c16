// Package solver finds sparse solutions of linear systems.
//
// It implements PARNES (Gu, Lim and Wu), which finds a root on the Pareto curve
// of ‖b − Ax‖₂ against ‖x‖₁ and takes Nesterov's accelerated steps on the way.
// A is any [Operator]: only its products are used, and it may be wide, tall,
// unnormalised or rank-deficient.
//
//	BasisPursuit  min ‖x‖₁           subject to Ax = b
//	BPDN          min ‖x‖₁           subject to ‖b − Ax‖₂ ≤ σ
//	Lasso         min ‖b − Ax‖₂      subject to ‖x‖₁ ≤ τ
//	Penalised     min ½‖b − Ax‖₂² + λ‖x‖₁
//
// With Options.Groups, ‖x‖₁ is the sum of the lengths of groups of elements.
// [FromComplex] poses a problem in complex numbers, and [Joint] one with several
// right-hand sides whose solutions share their nonzeros.
//
// The largest element of b must be 0, or between 1e-100 and 1e100 in size.
// Solves share nothing and keep their arguments, so they may run concurrently
// if their operators allow it.
//
// A limit that is reached is a [Status], not an error. Errors mean bad
// arguments, a NaN or infinity from the operator, or the end of the context; in
// the last case the Result holds the latest iterate, with an empty Status.
package solver
