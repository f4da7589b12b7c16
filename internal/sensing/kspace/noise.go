package kspace

import (
	"cmp"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
)

// A scan seldom comes with a measurement of its noise. Every estimate here takes in some
// signal, so the least is the best.

const (
	// lineProbes bounds the samples that are searched for a place beside the object, and
	// fewestProbes are needed at each place.
	lineProbes, fewestProbes = 8192, 32
	// A place is beside the object if its energy is within quietFactor of that at this quantile.
	quietQuantile, quietFactor = 0.06, 1.5
	// residue is the share of the outer samples' variance below which noise counts as white.
	residue = 1e-3
)

// noiseCovariance returns the covariance of the coils' noise, as divided by unit, and the
// number of samples that it rests on. Outer lists those of the highest frequencies.
func (s *Scan) noiseCovariance(outer []int, unit float64, team *par.Team) (matrix, int) {
	noise := covariance(s.rows(outer, unit), team)
	beside := s.besideObject(unit, team)
	if beside == nil {
		return noise, len(outer)
	}
	quiet := covariance(beside, team)
	for i := range quiet {
		quiet[i][i] += complex(residue*noise.meanDiagonal(), 0)
	}
	if quiet.meanDiagonal() < noise.meanDiagonal() {
		return quiet, len(beside[0]) / 2
	}
	return noise, len(outer)
}

// besideObject returns each coil's values where there is least signal, or nil. A line that
// is sampled whole can be transformed, and is then empty wherever it passes the object.
func (s *Scan) besideObject(unit float64, team *par.Team) [][]float64 {
	l := s.lines()
	count := min(len(l.kept)/2, lineProbes/l.length)
	if !l.whole || count*s.Coils() < fewestProbes {
		return nil
	}
	frequency := func(line int) int { return min(l.kept[line], l.count-l.kept[line]) }
	order, rank := indices(len(l.kept)), make([]int, len(l.kept))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(frequency(b), frequency(a)) })
	for i, line := range order {
		rank[line] = i
	}
	n, along := count*l.length, newAxis[float64](l.length, team)
	values, scale := huge.Make[float64](2*s.Coils()*n), 1/(unit*math.Sqrt(float64(l.length)))
	team.Do(s.Coils(), func(worker, c int) {
		coil, outer := s.coil(c), nth(values, c, n)
		for i, place := range l.of {
			if row := rank[place.line]; row < count {
				outer.set(row*l.length+int(place.at), scaled(coil.at(i), scale))
			}
		}
		along.invertRows(outer, worker)
	})

	energy := make([]float64, l.length)
	for c := range s.Coils() {
		for row := range count {
			addSquares(energy, nth(values, c, n).slice(row*l.length, n))
		}
	}
	limit := quietFactor * slices.Sorted(slices.Values(energy))[int(quietQuantile*float64(l.length))]
	quiet := make([][]float64, s.Coils())
	for c := range quiet {
		coil := values[2*c*n:][:2*n]
		quiet[c] = coil[:0]
		for row := range slices.Chunk(coil, l.length) {
			for at, v := range row {
				if energy[at] <= limit {
					quiet[c] = append(quiet[c], v)
				}
			}
		}
	}
	return quiet
}

// unexplained returns a bound on the variance of the noise from the covariance g of so many
// windows of the centre, or +Inf if they are too few. The signal fills a subspace of at least
// a window's size, and the trace of the inverse sees only the rest.
func unexplained(g matrix, windows int) float64 {
	if 4*windows < 5*len(g) || windows == 0 {
		return math.Inf(1)
	}
	var trace float64
	for _, row := range g.cholesky(1e-12*g.meanDiagonal() + 1e-30).inverseAdjoint() {
		trace += real(inner(row, row))
	}
	return float64(len(g)-window*window) / trace * float64(windows) / float64(windows-len(g))
}
