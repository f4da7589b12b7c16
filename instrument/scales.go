package instrument

import (
	"cmp"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/transform/walsh"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/solver"
)

// scales sort the patterns of a transform by fineness, on which the size of a reading depends.
type scales struct {
	// places holds each reading's sign changes along a row and along a column.
	places [][2]int
	at     map[[2]int][]int // the readings at a place
	// classes hold the readings of about one fineness, coarsest first, but not the uniform pattern.
	classes [][]int
	// m has the rows, and a their operator once it is needed.
	m *measure.Measurements
	a solver.Operator
}

func newScales(m *measure.Measurements) *scales {
	rows, w, h := m.Rows[0], m.Width, m.Height
	s := &scales{places: make([][2]int, len(rows)), m: firstPlane(m)}
	across, down := make([]int, w), make([]int, h)
	for _, changes := range [][]int{across, down} {
		for i := range changes {
			changes[i] = 2 * min(i, len(changes)-i)
		}
		if m.Sensing == measure.Walsh {
			for i, pieces := range walsh.Pieces(len(changes), 1) {
				changes[i] = int(pieces) - 1
			}
		}
	}
	var order []int
	for i, row := range rows {
		if s.places[i] = [2]int{across[int(row)%w], down[int(row)/w]}; row != 0 {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(s.pieces(i), s.pieces(j)), cmp.Compare(i, j)) })
	for size := 20; len(order) > 0; size += size / 2 {
		if len(order) < 2*size {
			size = len(order)
		}
		s.classes, order = append(s.classes, order[:size]), order[size:]
	}
	return s
}

// pieces returns the number of patches of one sign in the pattern of a reading.
func (s *scales) pieces(i int) int { return (s.places[i][0] + 1) * (s.places[i][1] + 1) }

// neighbours returns the sizes of the other readings with about as many sign changes, largest first.
func (s *scales) neighbours(y []float64, i int) []float64 {
	if s.at == nil {
		s.at = map[[2]int][]int{}
		for j, place := range s.places {
			s.at[place] = append(s.at[place], j)
		}
	}
	const reach = 2
	sizes := []float64{0, 0}
	for du := -reach; du <= reach; du++ {
		for dv := -reach; dv <= reach; dv++ {
			for _, j := range s.at[[2]int{s.places[i][0] + du, s.places[i][1] + dv}] {
				if j != i && s.pieces(j) > 1 {
					sizes = append(sizes, math.Abs(y[j]))
				}
			}
		}
	}
	slices.SortFunc(sizes, func(a, b float64) int { return cmp.Compare(b, a) })
	return sizes
}

// variation returns the total variation of the linear picture of y. Taking a fault out of
// the readings lowers it, and taking out a part of the scene seldom does.
func (s *scales) variation(y []float64) float64 {
	if s.a == nil {
		s.a, _ = s.m.Operator(0) // Prepare has validated the rows
	}
	w, picture := s.m.Width, make([]float64, s.m.Width*s.m.Height)
	s.a.Adjoint(picture, y)
	var sum float64
	for i, v := range picture {
		if i%w > 0 {
			sum += math.Abs(v - picture[i-1])
		}
		if i >= w {
			sum += math.Abs(v - picture[i-w])
		}
	}
	return sum
}

// findWild returns the signed readings that are far larger than those of patterns like theirs,
// and than any edge could give, and all readings with those set to zero.
func (s *scales) findWild(y []float64, whole float64) (wild []int, tame []float64) {
	if len(s.classes) < 2 {
		return nil, y
	}
	sizes := make([]float64, len(s.classes))
	for c, class := range s.classes {
		sizes[c] = typicalSize(gather(y, class))
	}
	// Stripes or a grid on a plain ground have a few large readings and nothing else.
	if fine := sizes[len(sizes)-1]; fine < rounding*vec.NormInf(y)/1000 || sizes[0] < 2*fine {
		return nil, y
	}
	if whole = math.Abs(whole); !(whole > sizes[0]) { // it is not measured, or the detector blocks it
		whole = 20 * sizes[0]
	}
	tame = slices.Clone(y)
	for c, class := range slices.Backward(s.classes) {
		for _, i := range class {
			size := math.Abs(y[i])
			if size <= 12*sizes[c] || size <= whole*min(1, 4/float64(s.pieces(i))) {
				continue
			}
			// A texture raises the neighbours too, but only stripes read much of all the light.
			near, stripes := s.neighbours(y, i), s.places[i][0]*s.places[i][1] == 0
			if stripes && size > min(0.9*whole, 5*near[0]) || !stripes && size > min(whole/3, 5*near[1]) {
				wild, tame[i] = append(wild, i), 0
			}
		}
	}
	if wild == nil || s.variation(tame) >= s.variation(y) {
		return nil, y
	}
	return wild, tame
}

// rejectWildCoefficients leaves wild values out of decoded readings of the patterns shown.
func (im *importer) rejectWildCoefficients(plane int, y []float64, s *scales, shown []int32) {
	rows := im.m.Rows[0]
	wild, _ := s.findWild(y, wholeLight(rows, y))
	if wild == nil {
		return
	}
	each, first := im.Encoding.readings(), slices.Min(wild)
	if row := rows[first]; im.Encoding.stepped() {
		first = slices.IndexFunc(shown, func(k int32) bool { return k == row || k == mirror(im.m, row) })
	}
	if im.curesWild(plane, len(wild), first*each, len(shown)*each) {
		for _, i := range wild {
			im.reject(y, i, 0)
		}
	}
}
