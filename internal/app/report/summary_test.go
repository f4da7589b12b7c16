package report

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var exact = math.Inf(1)

func smallSweep() Sweep {
	return Sweep{TargetPSNR: 30, Scores: []Score{
		{"a", "tv", "dct", 0.1, 1, 20, 0.5}, {"b", "tv", "dct", 0.1, 1, 30, 0.7},
		{"a", "tv", "dct", 0.1, 2, 22, 0.6}, {"b", "tv", "dct", 0.1, 2, 30, 0.8},
		{"a", "tv", "dct", 0.5, 1, 29, 0.9}, {"b", "tv", "dct", 0.5, 1, exact, 1},
		{"a", "tv", "dct", 1, 1, exact, 1}, {"b", "tv", "dct", 1, 1, exact, 1},
		{"a", "linear", "lowpass", 0.1, 1, 26, 0.6},
	}}
}

func textOf(t *testing.T, sweep Sweep) string {
	t.Helper()
	var text strings.Builder
	must(t, Summarise(sweep).WriteText(&text))
	return text.String()
}

// filesOf returns what WriteFiles writes, by name.
func filesOf(t *testing.T, sweep Sweep) map[string]string {
	t.Helper()
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, targetsFile), []byte("an earlier run's"), 0o600))
	must(t, Summarise(sweep).WriteFiles(dir))
	entries, err := os.ReadDir(dir)
	must(t, err)
	files := map[string]string{}
	for _, e := range entries {
		data, err := os.ReadFile(filepath.Join(dir, e.Name()))
		must(t, err)
		files[e.Name()] = string(data)
	}
	return files
}

func TestText(t *testing.T) {
	const want = `Mean PSNR and SSIM over 2 images and 2 trials

  ratio   tv on dct                    lowpass yardstick
  10%     25.50 dB  0.6500             26.00 dB  0.6000 (1 failed)
  50%     29.00 dB  0.9000 (1 exact)   failed
  100%    exact                        failed
exact: runs that gave back every pixel are counted and left out of the means

Smallest ratio that reaches 30 dB

  image             tv on dct   lowpass yardstick
  mean of the set   100%        none
  a                 100%        none
  b                 10%         none
none: no ratio tried, up to 100%, reaches the target
`
	if got := textOf(t, smallSweep()); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestSpreadIsOverTrialsNotImages(t *testing.T) {
	if got := Summarise(smallSweep()).set[series{"tv", "dct"}][0].psnr; got != (spread{25.5, 25, 26}) {
		t.Errorf("got %v", got)
	}
}

func TestTargets(t *testing.T) {
	sweep := smallSweep()
	sweep.TargetPSNR = 25.5
	want := []Target{
		{"", "tv", "dct", 0.1, true}, {"", "linear", "lowpass", 0.1, true},
		{"a", "tv", "dct", 0.5, true}, {"a", "linear", "lowpass", 0.1, true},
		{"b", "tv", "dct", 0.1, true}, {"b", "linear", "lowpass", 0, false},
	}
	if got := Summarise(sweep).Targets(); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestFilesAreValidAndIndependentOfOrder(t *testing.T) {
	sweep := wideSweep(t)
	files := filesOf(t, sweep)
	slices.Reverse(sweep.Scores)
	again := filesOf(t, sweep)
	for _, name := range Files() {
		if files[name] == "" || files[name] != again[name] || len(files) != len(Files()) {
			t.Errorf("%s is missing or depends on the order of scores", name)
		}
	}
	for _, m := range measures {
		_, err := png.DecodeConfig(strings.NewReader(files[m.file+".png"]))
		must(t, err)
		must(t, xml.Unmarshal([]byte(files[m.file+".svg"]), new(struct{})))
		for _, label := range []string{"lowpass yardstick", "nonlocal on scrambled", "50%", m.axis} {
			if !strings.Contains(files[m.file+".svg"], ">"+label+"<") {
				t.Errorf("the %s chart lacks %q", m.name, label)
			}
		}
	}
	records, err := csv.NewReader(strings.NewReader(files[targetsFile])).ReadAll()
	must(t, err)
	if !slices.ContainsFunc(records, func(r []string) bool { return r[1] == "'=1+1.png" }) {
		t.Errorf("the formula is not made text in %q", records)
	}
	if page := files[pageFile]; strings.Contains(page, "<b>") || !strings.Contains(page, "&lt;b&gt;x.png") {
		t.Error("the page does not keep a name as text")
	}
	if text := textOf(t, sweep); !strings.Contains(text, `esc\x1b[31m\t\n\xff.png`) {
		t.Errorf("control characters reach the terminal: %q", text)
	}
}

func TestDegenerateSweeps(t *testing.T) {
	for words, scores := range map[string][]Score{
		"Every recovery is exact": {{"a", "tv", "dct", 1, 1, exact, 1}},
		">20<":                    {{"a", "tv", "dct", 0.25, 1, 20, 0.5}},
		">0<":                     {{"a", "tv", "dct", 1e-6, 1, 0, 0}},
	} {
		files := filesOf(t, Sweep{Scores: scores})
		if svg := files["psnr.svg"]; !strings.Contains(svg, words) || strings.Contains(svg, "NaN") {
			t.Errorf("the chart of %v lacks %q or has NaN", scores, words)
		}
		if _, stale := files[targetsFile]; stale {
			t.Error("an earlier run's targets remain")
		}
	}
	if text := textOf(t, Sweep{}); text != "" {
		t.Errorf("no scores gave %q", text)
	}
}

func TestVerdictAdmitsWhereTheYardstickWins(t *testing.T) {
	for want, psnr := range map[string]float64{"PSNR at 0 of 2": 20, "PSNR at 1 of 2": 25, "PSNR at 2 of 2": 31} {
		got := Summarise(Sweep{Scores: []Score{
			{"a", "tv", "dct", 0.1, 1, 20, 0}, {"a", "tv", "dct", 0.2, 1, 30, 0},
			{"a", "linear", "lowpass", 0.1, 1, psnr, 0.5}, {"a", "linear", "lowpass", 0.2, 1, psnr, 0},
		}}).verdict()
		if !strings.Contains(got, want) || !strings.Contains(got, "SSIM at 1.") {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestPageAndTextStaySmallForThousandsOfImages(t *testing.T) {
	for pictureSize, leastShown := range map[int]int{100: GallerySize, 200_000: 10} {
		picture := make([]byte, pictureSize)
		sweep := Sweep{TargetPSNR: 30, Picture: func(Score) []byte { return picture }}
		for i := range 3000 {
			sweep.Failures = append(sweep.Failures, Failure{fmt.Sprint(i), strings.Repeat("why ", 100)})
			for _, ratio := range []float64{0.1, 0.2, 0.3} {
				sweep.Scores = append(sweep.Scores, Score{fmt.Sprint(i), "tv", "dct", ratio, 1, 100 * ratio, ratio})
			}
		}
		var page bytes.Buffer
		must(t, Summarise(sweep).writePage(&page, nil))
		shown := bytes.Count(page.Bytes(), []byte("<details"))
		if shown < leastShown || shown > GallerySize || page.Len() > min(galleryBytes, 4*shown*pictureSize)+200_000 {
			t.Errorf("%d images in %d bytes", shown, page.Len())
		}
		if text := textOf(t, sweep); strings.Count(text, "\n") > 70 || !strings.Contains(text, "2950 more in targets.csv") {
			t.Errorf("got\n%s", text)
		}
	}
}
