// Package measure takes compressed measurements of images, and reads and writes
// them as NumPy .npz files.
//
// Each channel x of an image is measured as y = A x plus noise, where A has
// fewer rows than the channel has pixels and is never formed as a matrix.
// [Measurements] hold y and the description of A, which is all that package
// recover needs.
package measure
