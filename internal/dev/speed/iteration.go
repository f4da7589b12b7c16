package speed

import (
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/recover"
	"github.com/parnes-cs/parnes/samples"
)

// oneGrid is the recovery whose iterations are timed.
var oneGrid = recover.Options{Shifts: 1, Jobs: 1}

// perIteration recovers m and returns how much a counter grows in an iteration,
// on average. An iteration is two products; set-up and the final projection are
// left out, by counting from the second report of new products to the last.
func (b *bench) perIteration(m *measure.Measurements, opts recover.Options, counter func() float64) (float64, error) {
	type reading struct {
		products int
		count    float64
	}
	var first, last reading
	reports := 0
	opts.Progress = func(p recover.Progress) {
		if p.Fraction < 1 && p.Products > last.products {
			last = reading{p.Products, counter()}
			if reports++; reports == 2 {
				first = last
			}
		}
	}
	if _, err := recover.Image(b.ctx, m, opts); err != nil {
		return 0, err
	}
	if reports < 3 {
		return 0, errors.New("the recovery reported too few iterations to measure")
	}
	return 2 * (last.count - first.count) / float64(last.products-first.products), nil
}

// iterate returns the trial that is the mean iteration of a recovery.
func (b *bench) iterate(m *measure.Measurements, opts recover.Options) trial {
	return func() (time.Duration, error) {
		start := time.Now()
		nanoseconds, err := b.perIteration(m, opts, func() float64 { return float64(time.Since(start)) })
		return time.Duration(nanoseconds), err
	}
}

func (b *bench) measured(img *imgio.Image, err error) (*measure.Measurements, error) {
	if err != nil {
		return nil, err
	}
	return measure.Image(b.ctx, img, measure.Options{})
}

func (b *bench) iteration() error {
	peer, err := newFFTW(square.width, square.height)
	if err != nil {
		return err
	}
	defer peer.free()
	camera, err := samples.Load("camera")
	m, err := b.measured(camera, err)
	if err != nil {
		return err
	}
	copy(peer.src, camera.Pix)
	double := oneGrid
	double.Tol, double.MaxIter = 1e-6, 40 // a tolerance that float32 cannot meet
	times, err := b.race(b.iterate(m, oneGrid), b.iterate(m, double), timed(peer.run))
	if err != nil {
		return err
	}
	const name = "PARNES iteration at 512×512, %s, over two float64 FFTW DCTs"
	b.table.add(ratio(fmt.Sprintf(name, "float32 (the default)"), times[0], 2*times[2]))
	b.table.add(ratio(fmt.Sprintf(name, "float64"), times[1], 2*times[2]))
	return nil
}

func (b *bench) allocations() error {
	m, err := b.measured(samples.Load("camera"))
	if err != nil {
		return err
	}
	var stats runtime.MemStats
	for _, method := range []recover.Method{recover.PARNES, recover.TV, recover.Nonlocal} {
		opts := oneGrid
		opts.Method = method
		runtime.GC() // a collection that is under way would allocate too
		count, err := b.perIteration(m, opts, func() float64 {
			runtime.ReadMemStats(&stats)
			return float64(stats.Mallocs)
		})
		if err != nil {
			return fmt.Errorf("%s: %w", method, err)
		}
		b.table.add(row{fmt.Sprintf("allocations in an iteration of `%s`", method),
			count, "mean over a recovery of `camera`"})
	}
	return nil
}

// An iteration whose steps each take a pass of their own reads or writes an
// image-sized array this many times: 8 in two DCTs, 4 in two wavelet transforms,
// 2 in picking and placing the readings, and 5 in the gradient step, the
// projection and the extrapolation. It keeps about workingArrays of them in use.
const (
	arrayPasses   = 19
	workingArrays = 6
	float32Bytes  = 4
)

func (b *bench) bandwidth() error {
	for _, s := range []size{square, tenMegapixels} {
		m, err := b.measured(mosaic(s, 1))
		if err != nil {
			return err
		}
		opts := oneGrid
		opts.MaxIter = 12
		arrays := make([]float32, workingArrays*s.pixels())
		for i := range arrays {
			arrays[i] = 1 // untouched pages would all be the same page
		}
		half := len(arrays) / 2
		times, err := b.race(b.iterate(m, opts), timed(func() { copy(arrays[:half], arrays[half:]) }))
		if err != nil {
			return err
		}
		name := fmt.Sprintf("PARNES iteration at %v, float32, over the time to move its data", s)
		speed := float64(len(arrays)*float32Bytes) / float64(times[1])
		b.table.add(ratio(name, times[0], times[1]*arrayPasses/workingArrays).with("`copy` moves %s GB/s", digits(speed)))
	}
	return nil
}
