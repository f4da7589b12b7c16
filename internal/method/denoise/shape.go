package denoise

// A Shape says what groups are like.
type Shape struct {
	// Side is the number of pixels along a patch, 6 or 8, and Members the number of
	// patches in a group, 16 or 32.
	Side, Members int
	// Step is the distance between reference patches. Beyond Side, some pixels may
	// belong to no group, and stay as they are.
	Step int
	// Width and Height count the candidates of a search window, in multiples of 8.
	Width, Height int

	// Frames is 0 if the planes share their groups. Otherwise each plane has its own, with
	// a window in each of that many neighbouring planes, and at most 4096 candidates in all.
	Frames int
	// Depth is the number of planes, after its first, through which a patch then extends.
	Depth int
	// Reach is how many pixels a window may then move to follow the motion.
	Reach int

	// Cutoff is t over the noise's variance: the squared singular value of a component
	// that is half kept.
	Cutoff float32
	// MeanPatch leaves a group's mean patch as it is, and not just its mean value.
	MeanPatch bool
	// Taper is the weight of a patch's outermost pixels in the mean of the estimates.
	Taper float32
}

// Still is the shape for a photograph.
var Still = Shape{Side: 6, Members: 16, Step: 5, Width: 32, Height: 32, Cutoff: 40, Taper: 1}

func (s Shape) pixels() int { return s.Side * s.Side }

// weight returns the weight of row or column i of a patch. It follows a parabola.
func (s Shape) weight(i int) float32 {
	out := float32(2*i+1-s.Side) / float32(s.Side-1)
	return 1 - (1-s.Taper)*out*out
}
