package eigen

import "github.com/parnes-cs/parnes/internal/kernel/par"

const (
	stripWidth = 16
	// batch is how many cosines and sines are put off, so that a strip is
	// loaded once for many sweeps.
	batch = 1 << 16
)

// strips holds an n×n matrix as contiguous strips of columns.
type strips struct {
	n     int
	data  [][]float64
	team  *par.Team
	turns []float64
	// pending holds each sweep's top row, and where its turns end.
	pending []struct{ top, end int }
}

func newStrips(n int, team *par.Team) *strips {
	s := &strips{n: n, team: team}
	for j := 0; j < n; j += stripWidth {
		s.data = append(s.data, make([]float64, n*stripWidth))
	}
	return s
}

func (s *strips) setRows(first int, rows []float64) {
	for i := range len(rows) / s.n {
		for j, strip := range s.data {
			copy(strip[(first+i)*stripWidth:][:stripWidth], rows[i*s.n+j*stripWidth:(i+1)*s.n])
		}
	}
}

func (s *strips) copyTo(a []float64) {
	for i := range s.n {
		for j, strip := range s.data {
			copy(a[i*s.n+j*stripWidth:(i+1)*s.n], strip[i*stripWidth:][:stripWidth])
		}
	}
}

// rotate queues a sweep that ends at row top.
func (s *strips) rotate(top int, turns []float64) {
	s.turns = append(s.turns, turns...)
	s.pending = append(s.pending, struct{ top, end int }{top, len(s.turns)})
	if len(s.turns) >= batch {
		s.flush()
	}
}

func (s *strips) flush() {
	s.team.Do(len(s.data), func(_, j int) {
		start := 0
		for _, p := range s.pending {
			rows := (p.end-start)/2 + 1
			sweep(s.data[j][p.top*stripWidth:][:rows*stripWidth], s.turns[start:p.end])
			start = p.end
		}
	})
	s.turns, s.pending = s.turns[:0], s.pending[:0]
}

// plainSweep rotates each pair of neighbouring rows of a strip, from the last
// pair up, by the next cosine and sine. There is at least one pair.
func plainSweep(rows, turns []float64) {
	for at := len(rows) - stripWidth; at > 0; at, turns = at-stripWidth, turns[2:] {
		upper, lower := (*[stripWidth]float64)(rows[at-stripWidth:]), (*[stripWidth]float64)(rows[at:])
		c, s := turns[0], turns[1]
		for j, u := range upper {
			upper[j], lower[j] = c*u-s*lower[j], s*u+c*lower[j]
		}
	}
}
