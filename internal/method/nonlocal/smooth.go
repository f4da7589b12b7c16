package nonlocal

import (
	"context"
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// smooth replaces the linear solution with a start whose patches can be matched:
// roughly the image of least squared gradient that fits the measurements, found
// by accelerated projected descent. It gives up when ctx ends.
//
// Total variation recovers more, but makes no better start, and for a mask a
// worse one, because it leaves a spike at each sample.
func (l *loop) smooth(ctx context.Context) {
	// Values have to spread over the distance between samples.
	distance := min(1/math.Sqrt(l.p.Ratio), 30)
	momentum := float32(1 - 0.5/distance)
	extrapolate := l.byPiece(func(x, z, _ []float32, _ int) { vec.Combine(z, 1+momentum, x, -momentum, z) })
	// The loop has no use for pull yet, so it serves as the third image.
	blurRow := func(_, i int) { blur(l.pull, l.z, l.p.Width, l.p.Height, i) }
	for i := 0; i < int(10*distance) && ctx.Err() == nil; i++ {
		l.p.Project(l.x, sigma(l.p))
		l.p.Team.Do(l.pieces(), extrapolate)
		l.p.Team.Do(l.p.Channels*l.p.Height, blurRow)
		l.x, l.z, l.pull = l.pull, l.x, l.z
	}
	copy(l.z, l.x)
	clear(l.pull)
}

// blur sets row i of the planes in dst halfway between src and the mean of its
// four neighbours, which is a gradient step. Edges repeat.
func blur(dst, src []float32, width, height, i int) {
	y := i % height
	row := func(dy int) []float32 { return src[(i-y+min(max(y+dy, 0), height-1))*width:][:width] }
	out, in := dst[i*width:][:width], row(0)
	vec.Combine(out, 0.125, row(-1), 0.125, row(1))
	vec.AddScaled(out, out, 0.5, in)
	vec.AddScaled(out[1:], out[1:], 0.125, in[:width-1])
	vec.AddScaled(out[:width-1], out[:width-1], 0.125, in[1:])
	out[0] += 0.125 * in[0]
	out[width-1] += 0.125 * in[width-1]
}
