package cli

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/format/atomicfile"
	"github.com/parnes-cs/parnes/internal/format/npy"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/samples"
)

// writeExposures films a corner of the moving sample with both of the guide's cameras.
func writeExposures(t *testing.T, dir string) error {
	video, err := samples.Load("video")
	if err != nil {
		return err
	}
	for _, c := range []struct {
		planes, disperse int
		exposures, masks string
	}{{16, 0, "exposures.npy", "masks.npy"}, {8, 2, "spectral.npy", "aperture.npy"}} {
		img := imgio.NewStack(64, 48, c.planes, imgio.Uint8, imgio.Frames)
		for i := range img.Pix {
			img.Pix[i] = video.Plane(i / (64 * 48))[(150+i/64%48)*video.Width+50+i%64]
		}
		m, err := measure.Image(t.Context(), img, measure.Options{Sensing: measure.Snapshot, Disperse: c.disperse})
		if err != nil {
			return err
		}
		exposures := npy.FromValues([]int{len(m.Y), 48, len(m.Y[0]) / 48}, slices.Concat(m.Y...))
		masks := m.Arrays["masks"]
		if err := errors.Join(
			atomicfile.Write(filepath.Join(dir, c.exposures), exposures.Write),
			atomicfile.Write(filepath.Join(dir, c.masks), npy.FromValues(masks.Shape, masks.Values).Write),
		); err != nil {
			return err
		}
	}
	return nil
}

// TestSnapshotGuide runs the guide's commands.
func TestSnapshotGuide(t *testing.T) {
	page, err := os.ReadFile("../../../docs/snapshots.md")
	if err != nil {
		t.Fatal(err)
	}
	commands := regexp.MustCompile(`(?m)^parnes .*`).FindAllString(string(page), -1)
	script := "exec " + commands[0] + " --json\nwithin psnr_mean 36 40\nexec " + strings.Join(commands[1:], "\nexec ") + `
exists video.gif shown/pattern-00009.png report/report.html
exec parnes info cube.npz
stdout '64×48, 8 bands'
`
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "guide.txtar"), []byte(script), 0o666); err != nil {
		t.Fatal(err)
	}
	setup := func(env *testscript.Env) error { return writeExposures(t, env.WorkDir) }
	testscript.Run(t, testscript.Params{Dir: dir, Cmds: scriptCommands, Setup: setup})
}
