// Package strip runs one short transform on many lines of a matrix at once, a
// line to a vector lane, so that the arithmetic needs no shuffles.
//
// A cell is one cache line: a vector of real parts, then a vector of imaginary
// parts. A strip holds a cell for each element of a line, and a [Panel] holds a
// few strips. Callers load rows or columns into a panel, run a [Program] on each
// strip, and store the result. Real transforms carry two real lines in each
// complex lane. With AVX-512, a wide cell holds two cells' real parts and then
// their imaginary parts.
//
// Every kernel finds its cells through a table of offsets. Reordering therefore
// costs nothing: it changes the tables when a program is built.
package strip
