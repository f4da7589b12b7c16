// Package metric scores an image against a reference, as scikit-image does.
//
// Both scores cover all channels and take the reference's Peak as the data
// range. If that is 0, the reference's largest sample less its smallest is
// used; for a constant reference, its magnitude; for a black one, 1.
// [ComparePlanes] scores each band or frame of a stack on its own.
//
// The images must have the same size and channels. Samples are compared as they
// are, with two exceptions that follow how pictures are stored:
//
//   - Between integer depths of 8 or 16 bits, one type's range is mapped onto
//     the other's, so 255 equals 65535.
//   - Wider samples from 0 to 1, or from 0 to 255, are mapped onto the range of
//     such an integer image if its samples are over eight times as large.
//
// Images of different depths whose magnitudes still differ more than eightfold
// are taken to have different units, which is an error.
package metric
