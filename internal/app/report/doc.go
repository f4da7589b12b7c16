// Package report shows results to people: a labelled side-by-side picture for
// one image, and tables, charts and a web page for a sweep. It knows nothing of
// how the results were made.
package report
