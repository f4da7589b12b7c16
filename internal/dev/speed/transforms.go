package speed

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/mjibson/go-dsp/fft"
	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/transform/dct"
)

// A size with a height of 1 is that of a 1-D transform.
type size struct{ width, height int }

func (s size) String() string {
	if s.height == 1 {
		return fmt.Sprintf("%d (1-D)", s.width)
	}
	return fmt.Sprintf("%d×%d", s.width, s.height)
}

func (s size) pixels() int { return s.width * s.height }

var square, long = size{512, 512}, size{262144, 1}

// A peerDCT is another library's DCT-II, without normalisation.
type peerDCT struct {
	src, dst  []float64
	run, free func()
	// realFFT, if not nil, is the library's FFT of the same real input.
	realFFT func()
}

func (b *bench) besideFFTW() error {
	for _, s := range []size{{256, 256}, square, {2048, 2048}, {1920, 1080}, {481, 321}, {1009, 1013}, long} {
		peer, err := newFFTW(s.width, s.height)
		if err != nil {
			return err
		}
		err = b.besideDCT("FFTW's", peer, s)
		if peer.free(); err != nil {
			return err
		}
	}
	return nil
}

// besideDCT adds the rows for our float64 transform, with float32's as a remark.
func (b *bench) besideDCT(name string, peer *peerDCT, s size) error {
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range peer.src {
		peer.src[i] = rng.NormFloat64()
	}
	double, result := ourDCT[float64](s, peer.src)
	single, _ := ourDCT[float32](s, peer.src)
	trials := []trial{timed(double), timed(single), timed(peer.run)}
	if peer.realFFT != nil {
		trials = append(trials, timed(peer.realFFT))
	}
	times, err := b.race(trials...)
	if err != nil {
		return err
	}
	if off := disagreement(s, result, peer.dst); !(off < 1e-9) {
		return fmt.Errorf("our DCT of %v differs from %s by %.2g", s, name, off)
	}
	b.table.add(ratio(dctOver(s, name+" DCT"), times[0], times[2]).with("our float32 %s", brief(times[1])))
	if peer.realFFT != nil {
		b.table.add(ratio(dctOver(s, name+" real FFT"), times[0], times[3]))
	}
	return nil
}

func dctOver(s size, peer string) string {
	if !simd.Assembly {
		return fmt.Sprintf("DCT of %v, %s, over %s", s, simd.Name(), peer)
	}
	return fmt.Sprintf("DCT of %v over %s", s, peer)
}

func ourDCT[T simd.Float](s size, input []float64) (run func(), result []T) {
	plan, src, dst := dct.NewPlan2D[T](s.width, s.height, nil), make([]T, len(input)), make([]T, len(input))
	vec.Convert(src, input)
	return func() { plan.Forward(dst, src) }, dst
}

// disagreement returns the largest difference between an orthonormal DCT and one
// that is scaled by any constant, and by √2 more at each zero frequency.
func disagreement(s size, orthonormal, scaled []float64) float64 {
	theirs := make([]float64, len(scaled))
	for i, v := range scaled {
		if i%s.width == 0 {
			v /= math.Sqrt2
		}
		if i < s.width {
			v /= math.Sqrt2
		}
		theirs[i] = v
	}
	vec.AddScaled(theirs, orthonormal, -vec.Norm2(orthonormal)/vec.Norm2(theirs), theirs)
	return vec.NormInf(theirs)
}

func (b *bench) besideLibraries() error {
	for _, s := range []size{square, long} {
		if err := b.besideDCT("gonum's", newGonum(s), s); err != nil {
			return err
		}
	}
	// go-dsp has no DCT, so it is timed on the FFT that one would be built on.
	fft.SetWorkerPoolSize(1)
	defer fft.SetWorkerPoolSize(0)
	signal := make([]float64, long.width)
	signal[1] = 1
	ours, _ := ourDCT[float64](long, signal)
	times, err := b.race(timed(ours), timed(func() { fft.FFTReal(signal) }))
	if err != nil {
		return err
	}
	b.table.add(ratio(dctOver(long, "go-dsp's real FFT"), times[0], times[1]))
	return nil
}

// newGonum transforms the rows, then the columns a cache line's worth at a time.
func newGonum(s size) *peerDCT {
	const batch = 8
	p := &peerDCT{src: make([]float64, s.pixels()), dst: make([]float64, s.pixels())}
	along, down := fourier.NewQuarterWaveFFT(s.width), fourier.NewQuarterWaveFFT(s.height)
	columns := make([]float64, batch*s.height)
	p.run = func() {
		for row := 0; row < len(p.src); row += s.width {
			along.CosSequence(p.dst[row:][:s.width], p.src[row:][:s.width])
		}
		for first := 0; first < s.width && s.height > 1; first += batch {
			count := min(batch, s.width-first)
			transpose(columns, s.height, p.dst[first:], s.width, s.height, count)
			for j := range count {
				column := columns[j*s.height:][:s.height]
				down.CosSequence(column, column)
			}
			transpose(p.dst[first:], s.width, columns, s.height, count, s.height)
		}
	}
	return p
}

func transpose(dst []float64, dstStride int, src []float64, srcStride, rows, columns int) {
	for i := range rows {
		for j, v := range src[i*srcStride:][:columns] {
			dst[j*dstStride+i] = v
		}
	}
}
