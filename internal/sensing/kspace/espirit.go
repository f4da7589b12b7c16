package kspace

import (
	"math"
	"math/cmplx"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// Maps come from the centre of k-space as in ESPIRiT (Uecker et al., 2014). Because all
// coils see one image, small windows of the centre lie in a subspace. The projector
// onto the rest is a convolution, so in the image it is a matrix at each pixel, and the
// maps there are that matrix's null vector.
//
// Two things make it quick. With G the covariance of the windows, (I + G/t)⁻¹ stands in
// for the projector, so no eigenvectors of G are needed. And maps are smooth, so they
// are found on a coarse grid.
const (
	window = 4
	lags   = 2*window - 1
	// minWindows are needed to span the subspace. With fewer, the blurred coil images
	// serve as maps.
	minWindows = 80
	// cutoff is t, in variances of the noise.
	cutoff = 5
	// coarse is the largest side of the grid.
	coarse = 40
	// refinements is the number of inverse iterations toward a null vector.
	refinements = 4
)

// A calibration holds the centre of each virtual coil, with the centred transform's phase.
type calibration struct {
	Centre
	coils []matrix
}

// windows returns the covariance of the windows, with the coil as the fastest index, and
// their number.
func (c calibration) windows(team *par.Team) (matrix, int) {
	across, down := c.Width-window+1, c.Height-window+1
	if !c.Usable() || across*down < minWindows || len(c.coils) == 1 {
		return nil, 0
	}
	rows := make([][]float64, window*window*len(c.coils))
	for i := range rows {
		tap, coil := i/len(c.coils), c.coils[i%len(c.coils)]
		rows[i] = make([]float64, 2*across*down)
		row := split(rows[i])
		for v := range down {
			for u, z := range coil[v+tap/window][tap%window:][:across] {
				row.set(v*across+u, z)
			}
		}
	}
	return covariance(rows, team), across * down
}

// keep drops all but the first coils, and returns what is left of the windows' covariance g.
func (c *calibration) keep(coils int, g matrix) matrix {
	all := len(c.coils)
	if c.coils = c.coils[:min(coils, all)]; g == nil {
		return nil
	}
	left := newMatrix(window*window*coils, window*window*coils)
	for i, row := range left {
		for j := range row {
			row[j] = g[i/coils*all+i%coils][j/coils*all+j%coils]
		}
	}
	return left
}

// projector returns, for each pair of coils in the lower triangle, the kernel of the
// convolution. It is scaled so that its matrix at a pixel has a norm of at most 1.
func projector(g matrix, coils int, variance float64) []matrix {
	t := cutoff*variance + 1e-5*g.meanDiagonal() + 1e-30
	u := g.cholesky(t).inverseAdjoint()
	var kernels []matrix
	for a := range coils {
		for b := range a + 1 {
			kernel := newMatrix(lags, lags)
			for p := range window * window {
				for q := range window * window {
					i, j := p*coils+a, q*coils+b
					z := inner(u[i][max(i, j):], u[j][max(i, j):])
					kernel[lags/2+p/window-q/window][lags/2+p%window-q%window] += scaled(z, t/(window*window))
				}
			}
			kernels = append(kernels, kernel)
		}
	}
	return kernels
}

// A coarseAxis spreads grid points evenly from the first pixel of an axis to the last.
type coarseAxis struct{ points, pixels int }

func newCoarseAxis(pixels int) coarseAxis { return coarseAxis{max(min(coarse, pixels), 2), pixels} }

// waves returns the matrix from the given number of frequencies around zero to the grid,
// weighted by taper.
func (a coarseAxis) waves(frequencies int, taper func(k, n int) float64) matrix {
	w := newMatrix(a.points, frequencies)
	for i, row := range w {
		x := float64(i*(a.pixels-1))/float64(a.points-1) - float64(a.pixels/2)
		for k := range row {
			row[k] = cmplx.Rect(taper(k, frequencies), 2*math.Pi*x*float64(k-frequencies/2)/float64(a.pixels))
		}
	}
	return w
}

// between returns the grid point before a pixel, and the weight of the one after it.
func (a coarseAxis) between(pixel int) (int, float32) {
	at := float64(pixel*(a.points-1)) / float64(max(a.pixels-1, 1))
	i := min(int(at), a.points-2)
	return i, float32(at - float64(i))
}

// hann is a window on n frequencies that is largest at frequency zero, number n/2.
func hann(k, n int) float64 { return (1 + math.Cos(math.Pi*float64(k-n/2)/float64(n/2+1))) / 2 }

func flat(int, int) float64 { return 1 }

// A coarseGrid is where maps are estimated.
type coarseGrid struct{ x, y coarseAxis }

// images returns the inverse transforms of spectra of one size, on the grid.
func (g coarseGrid) images(spectra []matrix, taper func(k, n int) float64, team *par.Team) []matrix {
	down, across := g.y.waves(len(spectra[0]), taper), g.x.waves(len(spectra[0][0]), taper).adjoint()
	for _, row := range across {
		for i, z := range row {
			row[i] = cmplx.Conj(z)
		}
	}
	images := make([]matrix, len(spectra))
	team.Do(len(spectra), func(_, i int) { images[i] = down.times(spectra[i].times(across)) })
	return images
}

// refine turns the blurred image of each coil into its map. The iteration starts from
// those images and multiplies by a positive matrix, so the maps keep their phase.
func refine(images, projector []matrix, team *par.Team) {
	coils := len(images)
	team.Do(len(images[0]), func(_, y int) {
		l, z := newMatrix(coils, coils), make([]complex128, coils)
		for x := range images[0][y] {
			pair := 0
			for a, row := range l {
				z[a] = images[a][y][x]
				for b := range a + 1 {
					row[b] = projector[pair][y][x]
					pair++
				}
			}
			l.factorise(l, 1e-6)
			for range refinements {
				l.solve(z)
			}
			for a := range z {
				images[a][y][x] = z[a]
			}
		}
	})
}

// normalise scales the coils' values at each grid point to a norm of 1.
func normalise(images []matrix) {
	for y, row := range images[0] {
		for x := range row {
			var sum float64
			for _, image := range images {
				sum += square(image[y][x])
			}
			if sum == 0 {
				row[x], sum = 1, 1
			}
			for _, image := range images {
				image[y][x] = scaled(image[y][x], 1/math.Sqrt(sum))
			}
		}
	}
}

// enlarge interpolates an image on the grid to every pixel.
func (g coarseGrid) enlarge(dst vector[float32], image matrix) {
	width := g.x.pixels
	rows := split(make([]float32, 2*g.y.points*width))
	for x := range width {
		i, weight := g.x.between(x)
		for y, row := range image {
			rows.set(y*width+x, row[i]+scaled(row[i+1]-row[i], float64(weight)))
		}
	}
	for y := range g.y.pixels {
		i, weight := g.y.between(y)
		vec.Combine(dst.re[y*width:][:width], 1-weight, rows.re[i*width:], weight, rows.re[(i+1)*width:])
		vec.Combine(dst.im[y*width:][:width], 1-weight, rows.im[i*width:], weight, rows.im[(i+1)*width:])
	}
}
