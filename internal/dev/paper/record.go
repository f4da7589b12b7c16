package paper

import (
	"math"
	"slices"
	"strconv"
)

// A Table is one of the paper's six.
type Table string

// The tables.
const (
	Prox            Table = "prox"
	Accuracy        Table = "accuracy"
	Sparse          Table = "sparse"
	SparseObjective Table = "sparse-objective"
	Image           Table = "image"
	ImageLowNoise   Table = "image-low-noise"
)

// Tables returns the tables in the paper's order.
func Tables() []Table {
	return []Table{Prox, Accuracy, Sparse, SparseObjective, Image, ImageLowNoise}
}

// A Count is a number of products with A and Aᵀ.
type Count int

const (
	// productLimit is where the paper gives a solver up.
	productLimit = 20_000
	// DNC means "did not converge": any count above that limit. In JSON it is null.
	DNC Count = math.MaxInt32
)

func (c Count) String() string {
	if c == DNC {
		return "DNC"
	}
	return strconv.Itoa(int(c))
}

// MarshalJSON writes a number, or null for DNC.
func (c Count) MarshalJSON() ([]byte, error) {
	if c == DNC {
		return []byte("null"), nil
	}
	return []byte(c.String()), nil
}

// UnmarshalJSON reads what MarshalJSON writes.
func (c *Count) UnmarshalJSON(text []byte) error {
	if string(text) == "null" {
		*c = DNC
		return nil
	}
	n, err := strconv.Atoi(string(text))
	*c = Count(n)
	return err
}

// median returns the middle count, or the larger of the middle two.
func median(counts []Count) Count { return slices.Sorted(slices.Values(counts))[len(counts)/2] }

// A Record is one cell of a table.
type Record struct {
	Table  Table  `json:"table"`
	Solver string `json:"solver"`
	// N is the number of unknowns.
	N int `json:"n"`
	// DB, the dynamic range, is set for sparse signals, and Run for images.
	DB  int `json:"db,omitempty"`
	Run int `json:"run,omitempty"`

	// Products is the median of Trials, which has a count for each seed.
	Products Count   `json:"products"`
	Trials   []Count `json:"trials"`
	// Published is 0 where the paper has no such row.
	Published Count `json:"published,omitzero"`
	// OwnRule marks the solvers that stop by their own test, as in the paper.
	OwnRule bool `json:"own_rule,omitempty"`

	// The accuracy table sets these, unless the solver did not converge.
	Errors          *Errors `json:"errors,omitempty"`
	PublishedErrors *Errors `json:"published_errors,omitempty"`
}

// Errors describe a point x, and its distance from the optimum x*.
type Errors struct {
	L1       float64 `json:"l1"`          // ‖x‖₁
	Residual float64 `json:"residual"`    // ‖Ax − b‖₂
	Relative float64 `json:"relative_l1"` // ‖x − x*‖₁/‖x*‖₁
	Largest  float64 `json:"largest"`     // ‖x − x*‖∞
	Distance float64 `json:"distance"`    // ‖x − x*‖₂
}
