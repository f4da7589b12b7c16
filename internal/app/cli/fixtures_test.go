package cli

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/imgio"
)

// scene returns a picture with an edge, a slope and waves, which differs with
// its phase.
func scene(width, height, channels int, depth imgio.Depth, phase float64) *imgio.Image {
	img := imgio.New(width, height, channels, depth)
	if depth.IsFloat() {
		img.Peak = 1
	}
	for i := range img.Pix {
		x, y, c := float64(i%width)/float64(width), float64(i/width%height)/float64(height), float64(i/(width*height))
		v := 0.2 + 0.2*x + 0.1*math.Sin(9*y+5*x+c+phase)
		if math.Hypot(x-0.4, y-0.5) < 0.3 {
			v += 0.4
		}
		img.Pix[i] = v * img.Peak
	}
	return img
}

func writePicture(path string, img *imgio.Image) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return imgio.WriteFile(path, img, imgio.WriteOptions{})
}

// pictureCommand is "picture FILE WIDTH HEIGHT CHANNELS DEPTH [CONSTANT | WHITEx]".
func pictureCommand(ts *testscript.TestScript, _ bool, args []string) {
	number := func(i int) int {
		n, err := strconv.Atoi(args[i])
		ts.Check(err)
		return n
	}
	img := scene(number(1), number(2), number(3), imgio.Depth(args[4]), 0)
	if white, scaled := strings.CutSuffix(args[len(args)-1], "x"); scaled {
		args[5] = white
		floats.Scale(float64(number(5))/img.Peak, img.Pix)
	} else if len(args) > 5 {
		img.Pix = slices.Repeat([]float64{float64(number(5))}, len(img.Pix))
	}
	ts.Check(writePicture(ts.MkAbs(args[0]), img))
}

// halveCommand is "halve FILE COPY": it copies the first half.
func halveCommand(ts *testscript.TestScript, _ bool, args []string) {
	content := []byte(ts.ReadFile(args[0]))
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), content[:len(content)/2], 0o666))
}

// hardlinkCommand is "hardlink FILE LINK".
func hardlinkCommand(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.Link(ts.MkAbs(args[0]), ts.MkAbs(args[1])))
}

// editmetaCommand is "editmeta FILE COPY KEY VALUE": it copies a measurement file
// with one value of its header replaced.
func editmetaCommand(ts *testscript.TestScript, _ bool, args []string) {
	content := ts.ReadFile(args[0])
	archive, err := zip.NewReader(strings.NewReader(content), int64(len(content)))
	ts.Check(err)
	var edited bytes.Buffer
	out := zip.NewWriter(&edited)
	for _, member := range archive.File {
		data, err := fs.ReadFile(archive, member.Name)
		ts.Check(err)
		if member.Name == "meta.json" {
			var meta map[string]json.RawMessage
			ts.Check(json.Unmarshal(data, &meta))
			meta[args[2]] = json.RawMessage(args[3])
			data, err = json.Marshal(meta)
			ts.Check(err)
		}
		w, err := out.Create(member.Name)
		ts.Check(err)
		_, err = w.Write(data)
		ts.Check(err)
	}
	ts.Check(out.Close())
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), edited.Bytes(), 0o666))
}

// holdsCommand is "holds DIR FILE...": the folder has these files and no other,
// apart from a batch's state.
func holdsCommand(ts *testscript.TestScript, _ bool, args []string) {
	files, err := filesIn(ts.MkAbs(args[0]))
	ts.Check(err)
	if !slices.Equal(files, args[1:]) {
		ts.Fatalf("%s holds %q", args[0], files)
	}
}

func filesIn(dir string) (files []string, err error) {
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && name != ".parnes/journal" && name != ".parnes/lock" {
			files = append(files, name)
		}
		return err
	})
	return slices.DeleteFunc(files, func(name string) bool {
		return strings.HasPrefix(name, ".parnes/pictures/") && strings.HasSuffix(name, ".jpg")
	}), err
}
