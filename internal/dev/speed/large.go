package speed

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/samples"
)

var oneMegapixel, tenMegapixels, twelveMegapixels = size{1200, 840}, size{3840, 2625}, size{4000, 3000}

// mosaic returns an image made of random crops of the colour photographs. It has
// the same detail a pixel at any size, which an enlargement would not, and no
// period, which would make its spectrum sparse.
func mosaic(s size, channels int) (*imgio.Image, error) {
	const side = 250
	var photos []*imgio.Image
	for _, name := range []string{"astronaut", "chelsea"} {
		photo, err := samples.Load(name)
		if err != nil {
			return nil, err
		}
		if channels == 1 {
			photo = photo.Grey()
		}
		photos = append(photos, photo)
	}
	img, rng := imgio.New(s.width, s.height, channels, imgio.Uint8), rand.New(rand.NewPCG(1, 2))
	for top := 0; top < s.height; top += side {
		for left := 0; left < s.width; left += side {
			photo := photos[(top+left)/side%len(photos)]
			corner := rng.IntN(photo.Height-side)*photo.Width + rng.IntN(photo.Width-side)
			for c := range channels {
				for y := range min(side, s.height-top) {
					copy(img.Plane(c)[(top+y)*s.width+left:][:min(side, s.width-left)], photo.Plane(c)[corner+y*photo.Width:])
				}
			}
		}
	}
	return img, nil
}

// runMosaic writes a mosaic, and returns the arguments that measure, recover,
// score and write it.
func (b *bench) runMosaic(s size, channels int) ([]string, error) {
	img, err := mosaic(s, channels)
	if err != nil {
		return nil, err
	}
	input := b.path(fmt.Sprintf("mosaic%d.png", s.pixels()))
	return []string{"run", input, "-o", b.path("recovered.png")}, imgio.WriteFile(input, img, imgio.WriteOptions{})
}

func (b *bench) large() error {
	small, err := b.runMosaic(oneMegapixel, 1)
	if err != nil {
		return err
	}
	large, err := b.runMosaic(tenMegapixels, 1)
	if err != nil {
		return err
	}
	var psnr [2]float64
	times, err := b.race(b.scored(&psnr[0], b.parnes, large), b.scored(&psnr[1], b.released, large),
		b.command(1, small...), b.command(2, large...))
	if err != nil {
		return err
	}
	const name = "`run` on 10 megapixels, grey, "
	b.table.add(ratio(name+"over release "+lastRelease, times[0], times[1]).with("%.2f dB / %.2f dB", psnr[0], psnr[1]))
	b.table.add(ratio(name+"over 1 megapixel", times[0], times[2]))
	if runtime.NumCPU() < 2 || b.cpu {
		return errors.New("comparing two cores with one needs two cores, and the clock's time")
	}
	b.table.add(ratio(name+"speed on two cores over one", times[0], times[3]))
	return nil
}

func (b *bench) memory() error {
	args, err := b.runMosaic(twelveMegapixels, 3)
	if err != nil {
		return err
	}
	out, err := b.parnes(runtime.NumCPU(), args...)
	if err != nil {
		return err
	}
	bytes, err := peakMemory(out.state)
	if err != nil {
		return err
	}
	b.table.add(row{
		Name:   "peak memory of `run` on 12 megapixels, colour, bytes a pixel",
		Value:  float64(bytes) / float64(twelveMegapixels.pixels()),
		Detail: fmt.Sprintf("%d MB resident; %s on %d cores", bytes/1e6, brief(out.took), runtime.NumCPU()),
	})
	return nil
}
