package cli

import (
	"fmt"
	"math"
	"math/bits"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
)

func init() {
	scriptCommands["detect"] = detectCommand
	scriptCommands["alike"] = alikeCommand
	scriptCommands["resembles"] = resemblesCommand
	scriptCommands["iswyw"] = isWYWCommand
}

func scriptImage(ts *testscript.TestScript, path string) *imgio.Image {
	img, err := imgio.ReadFile(ts.MkAbs(path), imgio.ReadOptions{})
	ts.Check(err)
	return img
}

func scriptNumber(ts *testscript.TestScript, text string) float64 {
	v, err := strconv.ParseFloat(text, 64)
	ts.Check(err)
	return v
}

// detectCommand is "detect DIR SCENE READINGS BLACK DARK": a single-pixel camera
// whose black pixels weigh BLACK, 0 or -1, and which reads DARK without light.
func detectCommand(ts *testscript.TestScript, _ bool, args []string) {
	slides, err := filepath.Glob(filepath.Join(ts.MkAbs(args[0]), "*.png"))
	ts.Check(err)
	view, black := scriptImage(ts, args[1]), scriptNumber(ts, args[3])
	var readings strings.Builder
	for _, path := range slides {
		slide, sum := scriptImage(ts, path), scriptNumber(ts, args[4])
		for i, v := range slide.Pix {
			sum += (black + (1-black)*v/slide.Peak) * view.Pix[i]
		}
		fmt.Fprintln(&readings, sum)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[2]), []byte(readings.String()), 0o666))
}

// alikeCommand is "alike A B RMS": the images differ by at most that much.
func alikeCommand(ts *testscript.TestScript, _ bool, args []string) {
	a, b := scriptImage(ts, args[0]), scriptImage(ts, args[1])
	if rms := floats.Distance(a.Pix, b.Pix, 2) / math.Sqrt(float64(len(a.Pix))); a.Width != b.Width ||
		!(rms <= scriptNumber(ts, args[2])) {
		ts.Fatalf("%s and %s differ by %g", args[0], args[1], rms)
	}
}

// resemblesCommand is "resembles PICTURE ORIGINAL LEAST": turned a quarter
// anticlockwise, the picture has a crop with that correlation to the original.
func resemblesCommand(ts *testscript.TestScript, _ bool, args []string) {
	picture, original := scriptImage(ts, args[0]), scriptImage(ts, args[1])
	best, crop := -1.0, make([]float64, len(original.Pix))
	for top := range picture.Width - original.Height + 1 {
		for left := range picture.Height - original.Width + 1 {
			for i := range crop {
				crop[i] = picture.Pix[(left+i%original.Width)*picture.Width+picture.Width-1-top-i/original.Width]
			}
			best = max(best, stat.Correlation(crop, original.Pix, nil))
		}
	}
	if ts.Logf("correlation %.4f", best); !(best >= scriptNumber(ts, args[2])) {
		ts.Fatalf("the correlation is %.4f", best)
	}
}

// isWYWCommand is "iswyw PICTURE READINGS": the picture is W Y W up to scale,
// for the readings reshaped by columns and the sequency-ordered Walsh matrix.
func isWYWCommand(ts *testscript.TestScript, _ bool, args []string) {
	picture := scriptImage(ts, args[0])
	readings, err := arrayfile.Read(args[1], arrayfile.Options{})
	ts.Check(err)
	n := picture.Width
	w := mat.NewDense(n, n, nil)
	for k := range n {
		row, changes := make([]float64, n), 0
		for i := range row {
			if row[i] = float64(1 - 2*(bits.OnesCount(uint(k&i))%2)); i > 0 && row[i] != row[i-1] {
				changes++
			}
		}
		w.SetRow(changes, row)
	}
	var want mat.Dense
	want.Product(w, mat.NewDense(n, n, readings.Data).T(), w)
	cosine := floats.Dot(picture.Pix, want.RawMatrix().Data) / floats.Norm(picture.Pix, 2) / mat.Norm(&want, 2)
	if !(cosine > 1-1e-12) {
		ts.Fatalf("the cosine with W Y W is %v", cosine)
	}
}

// TestInstrumentGuide runs the guide's own commands, with a simulated bench in
// place of the reader's, and requires a good picture.
func TestInstrumentGuide(t *testing.T) {
	_, guide, _ := strings.Cut(manualPage(t, "docs/instruments.md"), "\n## From patterns to picture")
	guide, _, _ = strings.Cut(guide, "\n## ")
	script := "picture view.png 64 32 1 uint8\n"
	for _, command := range regexp.MustCompile(`(?m)^parnes .*`).FindAllString(guide, -1) {
		script += "exec " + command + "\n! stderr 'readings.csv:'\n"
		if strings.HasPrefix(command, "parnes patterns") {
			script += "detect patterns view.png readings.csv 0 1000\n"
		}
	}
	runScript(t, "guide", script+"alike view.png scene.tif 12\nexists scene.png\n")
}
