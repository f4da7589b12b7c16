package speed

import (
	"fmt"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/samples"
)

// snapshot times nonlocal on coded exposures of the moving sample, beside one of its frames as a still.
func (b *bench) snapshot() error {
	video, err := samples.Load("video")
	if err != nil {
		return err
	}
	var trials []trial
	var psnr [4]float64
	for i, size := range []struct{ tiles, frames int }{{1, 1}, {1, 8}, {2, 8}, {1, 16}} {
		path := b.path(fmt.Sprintf("video%d.npy", i))
		if err := imgio.WriteFile(path, tiled(video, size.tiles, size.frames), imgio.WriteOptions{}); err != nil {
			return err
		}
		args := []string{"run", path, "--method", "nonlocal"}
		if size.frames > 1 {
			args = append(args, "--planes", "frames", "--sensing", "snapshot", "--ratio", fmt.Sprint("1/", size.frames))
		}
		trials = append(trials, b.scored(&psnr[i], b.parnes, append(args, "-o", b.path("decoded.npy"))))
	}
	times, err := b.race(trials...)
	if err != nil {
		return err
	}
	b.table.add(ratio("`nonlocal` on a snapshot of 256×256×8, over a still of 256×256 at 25%", times[1], times[0]).
		with("%.2f dB / %.2f dB", psnr[1], psnr[0]))
	b.table.add(ratio("the same snapshot with twice the pixels, over it", times[2], times[1]))
	b.table.add(ratio("the same snapshot with twice the frames, over it", times[3], times[1]))
	return nil
}

// tiled returns the first frames of a video, each repeated downward.
func tiled(video *imgio.Image, tiles, frames int) *imgio.Image {
	img := &imgio.Image{
		Width: video.Width, Height: tiles * video.Height, Channels: frames, Depth: video.Depth, Peak: video.Peak,
	}
	if frames > 1 {
		img.Planes = imgio.Frames
	}
	for i := range frames * tiles {
		img.Pix = append(img.Pix, video.Plane(i/tiles)...)
	}
	return img
}
