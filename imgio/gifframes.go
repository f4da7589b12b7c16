package imgio

import (
	"bufio"
	"image"
	"image/draw"
	"image/gif"
	"io"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

// openGIFFrames describes each frame as a viewer shows it: drawn over what the
// frames before it have left.
func openGIFFrames(src *io.SectionReader, _ Planes) (raster.Stack, error) {
	s := newGIFScanner(src)
	count := 0
	for ; s.findFrame(); count++ {
		if count == raster.MaxPlanes {
			return raster.Stack{}, raster.ErrTooManyPlanes
		}
		s.skipFrame()
	}
	if count < 2 {
		f, err := openGIF(src)
		return raster.OnePage(f), err
	}
	player := &gifPlayer{src: src}
	return raster.Stack{Pages: count, Page: func(i int) (*raster.File, error) {
		f := &raster.File{Width: s.canvas.X, Height: s.canvas.Y, Channels: 3, Depth: string(Uint8)}
		f.Decode = func() (*raster.Pixels, error) { return player.show(f, i) }
		return f, nil
	}}, s.err
}

// A gifPlayer draws the frames of an animation in order.
type gifPlayer struct {
	src       *io.SectionReader
	animation *gif.GIF
	canvas    *image.NRGBA
}

func (p *gifPlayer) show(f *raster.File, i int) (pixels *raster.Pixels, err error) {
	if i == 0 {
		if p.animation, err = gif.DecodeAll(bufio.NewReader(whole(p.src))); err != nil {
			return nil, err
		}
		p.canvas = image.NewNRGBA(image.Rect(0, 0, f.Width, f.Height))
	}
	if i >= len(p.animation.Image) {
		return nil, raster.ErrTruncated
	}
	frame := p.animation.Image[i]
	var after image.Image // what the frame's place holds once it has been shown
	switch p.animation.Disposal[i] {
	case gif.DisposalBackground:
		after = image.Transparent
	case gif.DisposalPrevious:
		before := image.NewNRGBA(frame.Rect)
		draw.Draw(before, frame.Rect, p.canvas, frame.Rect.Min, draw.Src)
		after = before
	}
	draw.Draw(p.canvas, frame.Rect, frame, frame.Rect.Min, draw.Over)
	pixels, err = f.FromImage(p.canvas)
	if after != nil {
		draw.Draw(p.canvas, frame.Rect, after, frame.Rect.Min, draw.Src)
	}
	return pixels, err
}
