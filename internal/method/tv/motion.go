package tv

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// A drift is a rectangle whose content moves by x and y pixels from each frame to the next.
type drift struct {
	top, bottom, left, right int
	x, y                     float64
}

const (
	// Motion is sought for blocks of this size.
	blockWidth, blockHeight = 16, 8
	// Frames that lie this far apart are compared, at shifts of up to reach pixels.
	apart, reach = 2, 10
	shifts       = 2*reach + 1
)

// mismatches holds a block's sum of squared differences at each shift.
type mismatches [shifts][shifts]float32

// findMotion cuts a video into drifts. It takes the motion to be steady.
func findMotion[T simd.Float](video []T, width, height int, team *par.Team) (drifts []drift) {
	across, down := (width+blockWidth-1)/blockWidth, (height+blockHeight-1)/blockHeight
	gap, blocks := min(apart, len(video)/(width*height)-1), make([]mismatches, across*down)
	team.Do(down, func(_, j int) { compareRow(blocks[j*across:][:across], video, width, height, j*blockHeight, gap) })
	for b := range blocks {
		i, j := b%across, b/across
		// A block alone has too little in it to be matched surely.
		var pooled mismatches
		for v := max(j-1, 0); v <= min(j+1, down-1); v++ {
			for u := max(i-1, 0); u <= min(i+1, across-1); u++ {
				weight := math.Pow(besideWeight, math.Abs(float64(u-i))) * math.Pow(aboveWeight, math.Abs(float64(v-j)))
				for y := range pooled {
					vec.AddScaled(pooled[y][:], pooled[y][:], float32(weight), blocks[v*across+u][y][:])
				}
			}
		}
		x, y := pooled.best()
		d := drift{
			top: j * blockHeight, bottom: min((j+1)*blockHeight, height), left: i * blockWidth,
			right: min((i+1)*blockWidth, width), x: x / float64(gap), y: y / float64(gap),
		}
		if last := len(drifts) - 1; i > 0 && drifts[last].x == d.x && drifts[last].y == d.y {
			drifts[last].right = d.right
		} else {
			drifts = append(drifts, d)
		}
	}
	return drifts
}

// compareRow fills in a row of blocks, from frames that lie gap apart. Edges repeat.
func compareRow[T simd.Float](blocks []mismatches, video []T, width, height, top, gap int) {
	row := func(frame, y int) []T { return video[(frame*height+min(max(y, 0), height-1))*width:][:width] }
	padded, difference, squares := make([]T, width+2*reach), make([]T, width), make([]T, shifts*width)
	for dy := range shifts {
		clear(squares)
		for frame := range len(video)/(width*height) - gap {
			for y := top; y < min(top+blockHeight, height); y++ {
				later := row(frame+gap, y+dy-reach)
				copy(padded[reach:], later)
				for i := range reach {
					padded[i], padded[reach+width+i] = later[0], later[width-1]
				}
				for dx := range shifts {
					sum := squares[dx*width:][:width]
					vec.Sub(difference, padded[dx:], row(frame, y))
					vec.AddProduct(sum, sum, difference, difference)
				}
			}
		}
		for dx := range shifts {
			sums := squares[dx*width:][:width]
			for i := range blocks {
				blocks[i][dy][dx] = float32(vec.Norm1(sums[i*blockWidth : min((i+1)*blockWidth, width)]))
			}
		}
	}
}

// best returns the shift of least mismatch, to a quarter of a pixel. Of two that are nearly as good,
// it takes the shorter.
func (m *mismatches) best() (x, y float64) {
	u, v, least := reach, reach, float64(m[reach][reach])
	for j := 1; j < shifts-1; j++ {
		for i := 1; i < shifts-1; i++ {
			length := math.Sqrt(float64((i-reach)*(i-reach) + (j-reach)*(j-reach)))
			if cost := float64(m[j][i]) * (1 + shiftCost*length); cost < least {
				u, v, least = i, j, cost
			}
		}
	}
	vertex := func(before, at, after float32) float64 {
		if curvature := float64(before + after - 2*at); curvature > 0 {
			return min(max(math.Round(2*float64(before-after)/curvature)/4, -0.5), 0.5)
		}
		return 0
	}
	x, y = vertex(m[v][u-1], m[v][u], m[v][u+1]), vertex(m[v-1][u], m[v][u], m[v+1][u])
	return float64(u-reach) + x, float64(v-reach) + y
}
