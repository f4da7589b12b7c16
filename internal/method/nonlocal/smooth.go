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
	l.share = 1
	blurRow := func(_, i int) { l.blur(l.pull, i) }
	for i := 0; i < int(10*distance) && ctx.Err() == nil; i++ {
		l.p.Project(l.x, sigma(l.p))
		l.p.Team.Do(l.pieces(), extrapolate)
		l.p.Team.Do(l.p.Channels*l.p.Height, blurRow)
		l.x, l.z, l.pull = l.pull, l.x, l.z
	}
	copy(l.z, l.x)
	clear(l.pull)
}

func (l *loop) blur(dst []float32, i int) {
	blur(dst, l.z, l.p.Width, l.p.Height, i, l.share*float32(1-l.along)/8, l.share*float32(l.along)/4)
}

// blur sets row i of the planes in dst to that of src, moved by a share of the way to each of a
// pixel's four neighbours in the plane, and by another to the two in the planes beside it. That is a
// gradient step. Edges repeat.
func blur(dst, src []float32, width, height, i int, within, along float32) {
	plane, y, planes := i/height, i%height, len(src)/(width*height)
	row := func(plane, y int) []float32 {
		return src[(min(max(plane, 0), planes-1)*height+min(max(y, 0), height-1))*width:][:width]
	}
	out, in := dst[i*width:][:width], row(plane, y)
	vec.Combine(out, within, row(plane, y-1), within, row(plane, y+1))
	vec.AddScaled(out, out, 1-4*within-2*along, in)
	vec.AddScaled(out[1:], out[1:], within, in[:width-1])
	vec.AddScaled(out[:width-1], out[:width-1], within, in[1:])
	out[0] += within * in[0]
	out[width-1] += within * in[width-1]
	if along > 0 {
		vec.AddScaled(out, out, along, row(plane-1, y))
		vec.AddScaled(out, out, along, row(plane+1, y))
	}
}
