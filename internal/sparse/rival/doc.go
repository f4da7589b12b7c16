// Package rival implements the solvers that the PARNES paper compares itself
// with, each from its published description.
//
// A method is a loop over one form of the sparse recovery problem that shows
// every iterate to a visitor and has no stopping test of its own. [Trace] runs
// one with the settings of the paper's experiments. [Solve] runs one on any
// operator and any form of the problem, until a duality gap proves the answer.
package rival
