// Package measure takes compressed measurements of images, and reads and writes
// them as NumPy .npz files.
//
// Each channel x of an image is measured as y = A x plus noise, where A usually has
// fewer rows than the channel has pixels and, unless the caller gives it as a
// matrix, is never formed as one.
// [Measurements] hold y and the description of A, which is all that package
// recover needs.
package measure
