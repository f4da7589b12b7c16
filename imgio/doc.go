// Package imgio reads and writes image files without changing their values.
//
// An [Image] holds float64 planes in the units of its file, with the file's
// [Depth]. PNG, JPEG, TIFF, BMP, GIF, WebP, PNM and NumPy files are read, told
// apart by their content; PNG, JPEG, TIFF, GIF and NumPy files are written.
// [FromImage] and [ToImage] convert from and to Go's own images.
//
// An Image can also be a stack of spectral bands or video frames: see [Planes].
//
// Reading applies the file's orientation and lays transparency over white. It
// applies no gamma and no colour profile. What cannot be read correctly is
// refused with an error that wraps [ErrNotImage], [ErrUnsupported],
// [ErrDamaged] or [ErrTooLarge].
package imgio
