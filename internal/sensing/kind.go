package sensing

import (
	"context"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/sensing/adaptive"
)

// A Kind is a family of sensing operators. Parsing, help, validation, the file
// format and recovery learn all that they know about a kind from this value.
type Kind struct {
	// Name is as users and files spell it. Summary is its line in the help.
	Name, Summary string
	// Version is the first version of the measurement file that can hold the kind.
	Version int
	// Takes lists the options that the kind makes use of.
	Takes []Option
	// Orders lists the values of TakesOrder, the default first.
	Orders []Order
	// Arrays names the side arrays, such as masks, that its Setup may have.
	Arrays []string
	// PlanBytes is the memory for each pixel that its tables take, in both precisions.
	PlanBytes int
	Traits
	// Thin returns what a shorter acquisition would have recorded: about m of a's
	// readings for each plane, which is fewer than it has. It leaves a as it is. It is
	// nil for a kind whose readings cannot be thinned.
	Thin func(a Acquisition, m int) (Acquisition, error)

	// Exactly one of these is set.
	Planewise *Planewise
	Stackwise *Stackwise
}

func (k *Kind) String() string { return k.Name }

// Uses reports whether the kind makes use of an option.
func (k *Kind) Uses(option Option) bool { return slices.Contains(k.Takes, option) }

// An Option is a setting that only some kinds take, named as its flag.
type Option string

// The options.
const (
	TakesOrder      Option = "order"
	TakesRows       Option = "rows"
	TakesMask       Option = "mask" // the other form of the flag of TakesRows
	TakesMatrix     Option = "matrix"
	TakesBlock      Option = "block"
	TakesPixelOrder Option = "pixel-order"
	TakesMasks      Option = "masks"
	TakesDisperse   Option = "disperse"
)

// Traits are the facts about a kind on which other packages act.
type Traits struct {
	// Instrument says that real hardware measures this way. Its rows are stored in
	// the order in which they were shown, and may repeat.
	Instrument bool
	// Seeded says that the operator depends on the seed, beyond the choice of rows.
	Seeded bool
	// Adapts says that later patterns follow from earlier readings.
	Adapts bool
	// Mask says that a reading is a single pixel.
	Mask bool
	// RandomCosines says that the rows are a random sample of the image's 2-D DCT,
	// so that the measured frequencies tell how strong the others should be.
	RandomCosines bool
	// Sinusoids is the number of readings from which the finest patterns, being
	// sinusoids, show little but the noise. It is 0 for other patterns.
	Sinusoids int
	// MeanFirst says that row 0 is the constant pattern, and so no other row sees the mean.
	MeanFirst bool
	// Mirrored says that each row k is one part of a complex value whose other
	// part is row Setup.Mirror(k).
	Mirrored bool
	// Coils says that the lists of readings are views of the same points of a spectrum,
	// and so count once in the ratio.
	Coils bool
}

// Planewise describes a kind that measures each plane by some rows of one matrix.
type Planewise struct {
	// Draw chooses the m rows of one plane: in the order to show them for an
	// instrument, and otherwise ascending.
	Draw func(s Setup, m, plane int, team *par.Team) []int32
	// Adapt replaces Draw in a kind that Adapts. It returns the blocks, from which
	// package adaptive plans the rounds.
	Adapt func(s Setup) adaptive.Layout
	// Outlook is for estimating a recovery's error, given a plane's readings y of some
	// rows. A kind with Reduce has none.
	Outlook func(s Setup, rows []int32, y []float64) Outlook
	// ParallelDraw says that Draw makes use of the team.
	ParallelDraw bool
	// Double returns A for each plane's rows, in the order given. The operators may
	// share scratch space. Their rows are orthonormal unless they repeat.
	Double func(s Setup, rows [][]int32, team *par.Team) []linop.Operator[float64]
	// Single is Double in float32. A kind with Reduce has none.
	Single func(s Setup, rows [][]int32, team *par.Team) []linop.Operator[float32]
	// Reduce is for a kind whose rows are not orthonormal. It rewrites the channels
	// of a system whose repeats are merged, and sets its Bases.
	Reduce func(ctx context.Context, sys *System, team *par.Team) error
}

// Stackwise describes a kind whose every reading may depend on every plane. Its
// readings y come as lists of equal length, such as one for each exposure.
type Stackwise struct {
	// Check reports the first way in which the set-up and the readings disagree.
	Check func(s Setup, y [][]float64) error
	// Simulate draws the side arrays that s lacks, for that ratio of readings to
	// samples or its default for 0, and returns the exact readings of the planar
	// image pix. It is nil for a kind whose readings can only be imported.
	Simulate func(s *Setup, ratio float64, pix []float64, team *par.Team) (y [][]float64, err error)
	// Parts returns the number of problems that the readings pose, each for the
	// next few planes. Nil means one.
	Parts func(s Setup, y [][]float64) int
	// Pose returns one of those problems. Its Setup counts only its own planes.
	Pose func(ctx context.Context, s Setup, y [][]float64, part int, team *par.Team) (*System, error)
}
