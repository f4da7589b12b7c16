package batch

import (
	"errors"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/parnes-cs/parnes/internal/app/job"
)

func find(t *testing.T, output string, args ...string) Listing {
	t.Helper()
	listing, err := Find(t.Context(), job.Run, args, output)
	must(t, err)
	return listing
}

func TestFindPassesOverAndCounts(t *testing.T) {
	inTree(t, "in/a.png", "in/B.JPG", "in/sub/deep/c.TiF", "in/.hidden.png", "in/._a.png", "in/.git/d.png")
	writeFile(t, "in/Thumbs.db", "x")
	writeFile(t, "in/sub/notes.txt", "x")
	listing := find(t, "", "in")
	expect(t, names(listing.Sources), "B.JPG", "a.png", "sub/deep/c.TiF")
	if listing.PassedOver != 5 {
		t.Errorf("%d passed over, want 5", listing.PassedOver)
	}
}

func TestFindKeepsTheNamesOfSeveralArguments(t *testing.T) {
	inTree(t, "x/a.png", "y/a.png", "z/.b.png")
	must(t, os.Mkdir("empty", 0o777))
	listing := find(t, "", "x", "y/", "./x", "z/.b.png", "sample:text", "missing.png", "empty")
	expect(t, names(listing.Sources), "x/a.png", "y/a.png", ".b.png", "text", "missing.png")
	expect(t, listing.Empty, "empty")
}

func TestFindDoesNotReadOutputsBack(t *testing.T) {
	inTree(t, "in/a.png", "in/out/a.png", "in/earlier/a.png")
	writeFile(t, "in/earlier/.parnes/journal", "")
	absolute, err := filepath.Abs("in/out")
	must(t, err)
	expect(t, names(find(t, absolute, "in").Sources), "a.png")
	expect(t, names(find(t, "", "in/earlier").Sources), "a.png")
}

func TestFindFollowsLinksButNotInCircles(t *testing.T) {
	inTree(t, "in/real/a.png", "far/b.png", "beside.png")
	for name, target := range map[string]string{
		"in/alias": "real", "in/real/loop": "..", "in/up": "..", "in/self": "self",
		"in/far": "../far", "in/far2": "../far", "far/back": "../in", "far/again": ".",
		"in/c.png": "../beside.png", "in/dangling.png": "nowhere",
	} {
		symlink(t, target, name)
	}
	expect(t, names(find(t, "", "in").Sources), "c.png", "dangling.png", "far/b.png", "real/a.png")
}

func TestFindNamesAFolderWithoutImages(t *testing.T) {
	inTree(t)
	writeFile(t, "papers/notes.txt", "x")
	if _, err := Find(t.Context(), job.Run, []string{"papers"}, ""); err == nil ||
		!strings.Contains(err.Error(), "no images in papers") {
		t.Errorf("got %v", err)
	}
}

func namesFor(ext string, inputs ...string) []string {
	sources := make([]Source, len(inputs))
	for i, name := range inputs {
		sources[i].Name = name
	}
	return outputNames(sources, func(int) string { return ext })
}

func TestOutputNames(t *testing.T) {
	expect(t, namesFor(".png", "a.jpg", "a.png", "b.JPG", "sub/a.jpg"), "a.jpg.png", "a.png", "b.png", "sub/a.png")
	expect(t, namesFor(".npz", "a.jpg", "a.png", "b.JPG"), "a.jpg.npz", "a.png.npz", "b.npz")
	expect(t, namesFor(".png", "a.jpg.npz", "a.png.npz", "b.npz"), "a.jpg.png", "a.png", "b.png")
	expect(t, namesFor(".png", "A.png", "a.png", "a.png"), "A.png", "a~2.png", "a~3.png")
	expect(t, namesFor(".png", "a.jpg", "a.png/b.png"), "a~2.png", "a.png/b.png")
}

func TestOutputNamesNeverClash(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		inputs := rapid.SliceOf(rapid.StringMatching(`(a\.png/)?[aA](~2)?(\.png|\.jpg|\.PNG){0,2}`)).Draw(t, "inputs")
		seen := map[string]bool{}
		for i, name := range namesFor(".png", inputs...) {
			if seen[strings.ToLower(name)] || path.Dir(name) != path.Dir(inputs[i]) || path.Ext(name) != ".png" {
				t.Fatalf("%s becomes %s", inputs[i], name)
			}
			seen[strings.ToLower(name)] = true
		}
	})
}

func TestMirrorRefusesToOverwriteInputs(t *testing.T) {
	for name, link := range map[string]func(old, name string) error{"hard": os.Link, "symbolic": os.Symlink} {
		t.Run(name, func(t *testing.T) {
			inTree(t, "in/a.png", "in/b.png", "out/b.png")
			input, err := filepath.Abs("in/b.png")
			must(t, err)
			if err := link(input, "out/a.png"); err != nil {
				t.Skip(err)
			}
			var overwrite *OverwriteError
			_, err = Mirror(t.Context(), find(t, "out", "in").Sources, runSettings(), Layout{Folder: "out"})
			if !errors.As(err, &overwrite) || filepath.Base(overwrite.Input) != "b.png" {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestReferencesArePairedByName(t *testing.T) {
	inTree(t, "ref/a.png", "ref/a.jpg", "ref/sub/b.tif")
	originals, err := FindOriginals(t.Context(), "ref", "")
	must(t, err)
	for name, want := range map[string]string{
		"a.jpg.npz": "ref/a.jpg", "a.png.npz": "ref/a.png", "sub/b.npz": "ref/sub/b.tif", "sub/b.tif.npz": "ref/sub/b.tif",
		"a.npz": "", "b.npz": "",
	} {
		if got, err := originals.Of(Source{Name: name}); filepath.ToSlash(got) != want || (err != nil) != (want == "") {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, want)
		}
	}
}
