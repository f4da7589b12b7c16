// Package recover reconstructs images from compressed measurements.
//
// [Image] joins the sensing operator that the measurements describe with a
// prior and a solver, chosen by [Options]. It sees the measurements alone.
// Colour is recovered as one problem, on luma and chroma, and so are bands and
// frames that are alike. The result is the same on any number of cores.
//
// [Operator] does the same for the readings of any linear operator of your own.
//
// The package's name hides Go's builtin recover in files that import it. Give
// the import another name where both are needed.
package recover
