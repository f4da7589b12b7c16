package imgio

import "fmt"

// Planes says what the planes of an image are. The empty value means grey or
// RGB, as the number of channels says.
type Planes string

// The meanings that planes can have.
const (
	// RGB is red, green and blue. It means the same as the empty value with three
	// channels, which is what reading gives.
	RGB Planes = "rgb"
	// Bands is one scene at any number of wavelengths.
	Bands Planes = "bands"
	// Frames is any number of moments of a grey video.
	Frames Planes = "frames"
	// Complex is two planes: the real part, then the imaginary part.
	Complex Planes = "complex"
)

// IsStack reports whether the planes are bands, frames or the parts of complex
// numbers, and so not one grey or colour picture.
func (p Planes) IsStack() bool { return p == Bands || p == Frames || p == Complex }

// isColour reports whether the image is one RGB picture.
func (img *Image) isColour() bool { return img.Channels == 3 && !img.Planes.IsStack() }

// Check reports a number of planes that does not fit the meaning, or a meaning
// that is not known.
func (p Planes) Check(channels int) error {
	var fits bool
	var want string
	switch p {
	case "":
		fits, want = channels == 1 || channels == 3, "1 or 3"
	case RGB:
		fits, want = channels == 3, "the 3 of RGB"
	case Complex:
		fits, want = channels == 2, "the 2 of complex numbers"
	case Bands, Frames:
		fits, want = channels >= 1, "1 or more"
	default:
		return fmt.Errorf("the image's planes have the unknown meaning %q", p)
	}
	if !fits {
		return fmt.Errorf("the image has %d channels, not %s", channels, want)
	}
	return nil
}
