package nonlocal

import (
	"context"
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/method/denoise"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

// piece is the number of samples that a core updates at a time, few enough
// to stay in its cache from one vector operation to the next.
const piece = 1 << 12

// A loop is ADMM with the denoiser as one of its steps, with momentum, and with
// a multiplier that fades. A pass is
//
//	z    = denoise(x + momentum·(x − previous x) + pull)
//	x    = blend(z − pull)
//	pull = memory·pull + gain·(x − z)
//
// where blend moves toward the measurements. So pull gives back detail that the
// measurements hold and the denoiser keeps removing.
type loop struct {
	schedule
	p        *inverse.Problem[float32]
	denoiser *denoise.Denoiser
	mixer    *inverse.Mixer[float32]
	// shared says that the planes share the current groups, and mixed that z holds components.
	shared, mixed bool

	// Between passes z holds the previous x.
	x, z, pull []float32
	blurred    []float32 // nil unless the loop softens
	share      float32   // of the blur, in this pass
	// The vector steps, bound once.
	extrapolate, release, absorb, blurRow func(worker, i int)
}

func newLoop(p *inverse.Problem[float32], s schedule, x []float32) *loop {
	l := &loop{schedule: s, p: p, x: x, z: huge.Clone(x), pull: huge.Make[float32](len(x))}
	joint := p.Joint
	if s.spectra != nil {
		joint.Runs, joint.Basis = s.spectra, joint.Basis[:sum(s.spectra)]
	}
	l.mixer = inverse.NewMixer[float32](joint, p.Width*p.Height, p.Team)
	l.denoiser = denoise.New(p.Width, p.Height, joint.Runs, s.shapes, p.Team)
	if s.soften > 0 {
		l.blurred = huge.Make[float32](len(x))
	}
	l.blurRow = func(_, i int) { l.blur(l.blurred, i) }
	momentum, memory, gain := float32(s.momentum), float32(s.memory), float32(s.gain)
	l.extrapolate = l.byPiece(func(x, z, pull []float32, _ int) {
		vec.Combine(z, 1+momentum, x, -momentum, z)
		vec.AddScaled(z, z, 1, pull)
	})
	// release and absorb each add their side of x − z to pull.
	l.release = l.byPiece(func(_, z, pull []float32, c int) {
		vec.Clamp(z, z, float32(p.Lo[c]), float32(p.Hi[c]))
		vec.Sub(z, z, pull)
		vec.Combine(pull, memory-gain, pull, -gain, z)
	})
	l.absorb = l.byPiece(func(x, _, pull []float32, _ int) { vec.AddScaled(pull, pull, gain, x) })
	return l
}

// pieces returns the number of pieces in the image. None spans two channels.
func (l *loop) pieces() int { return l.p.Channels * ((l.p.Width*l.p.Height + piece - 1) / piece) }

func (l *loop) byPiece(update func(x, z, pull []float32, channel int)) func(worker, i int) {
	n := l.p.Width * l.p.Height
	return func(_, i int) {
		c, at := i%l.p.Channels, i/l.p.Channels*piece
		from, to := c*n+at, c*n+min(at+piece, n)
		update(l.x[from:to], l.z[from:to], l.pull[from:to], c)
	}
}

// pass runs pass i. If ctx ends first, l.x is still the last pass's image.
func (l *loop) pass(ctx context.Context, i int) error {
	l.p.Team.Do(l.pieces(), l.extrapolate)
	level := l.level(i)
	if l.share = float32(l.soften * math.Pow(level/l.first, l.fading)); l.share > leastShare {
		l.p.Team.Do(l.p.Channels*l.p.Height, l.blurRow)
		l.z, l.blurred = l.blurred, l.z
	}
	if err := l.denoise(ctx, i, level); err != nil {
		return err
	}
	l.p.Team.Do(l.pieces(), l.release)
	if l.descent > 0 {
		l.p.Descend(l.z, l.descent)
	} else {
		l.p.Blend(l.z, l.trust*level*level/(l.p.Noise*l.p.Noise)) // infinite without noise
	}
	l.x, l.z = l.z, l.x
	l.p.Team.Do(l.pieces(), l.absorb)
	return nil
}

// leastShare is the share of a blur that is no longer worth its time.
const leastShare = 0.002

// denoise filters z, and finds new groups when it is time to.
func (l *loop) denoise(ctx context.Context, i int, level float64) error {
	if i == 0 {
		if err := l.group(ctx, 0); err != nil {
			return err
		}
	}
	l.mix(l.shared)
	if err := l.denoiser.Shrink(ctx, l.z, level); err != nil {
		return err
	}
	// Before denoising, patches would match by the sensing's artefacts too.
	regroup := i%l.regroup == 0 && i+1 < l.passes
	if regroup {
		if err := l.group(ctx, l.shape(i)); err != nil {
			return err
		}
	}
	l.mix(false)
	if regroup && l.spectra != nil && i > 0 {
		if basis := learnSpectra(l.p, l.x, sum(l.spectra)); basis != nil {
			l.mixer = inverse.NewMixer[float32](inverse.Joint{Basis: basis}, l.p.Width*l.p.Height, l.p.Team)
		}
	}
	return nil
}

func (l *loop) group(ctx context.Context, shape int) error {
	l.shared = l.shapes[shape].Frames == 0
	l.mix(l.shared)
	return l.denoiser.Group(ctx, l.z, shape)
}

// mix makes z hold components, or else planes.
func (l *loop) mix(components bool) {
	switch {
	case components && !l.mixed:
		l.mixer.ToComponents(l.z)
	case !components && l.mixed:
		l.mixer.ToPlanes(l.z)
	}
	l.mixed = components
}

func sum(runs []int) (total int) {
	for _, run := range runs {
		total += run
	}
	return total
}
