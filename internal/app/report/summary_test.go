package report

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"
)

var exact = math.Inf(1)

func textOf(sweep Sweep) string { return strings.Join(Summarise(sweep).Text(), "\n") }

// filesOf returns what WriteFiles writes, by name.
func filesOf(t *testing.T, sweep Sweep) map[string]string {
	t.Helper()
	files := memory{targetsFile: "an earlier run's"}
	must(t, Summarise(sweep).WriteFiles(t.Context(), files))
	return files
}

func TestText(t *testing.T) {
	sweep := sweepOf(tv, []float64{20, 29, exact}, []float64{30, 33, exact}, []float64{exact, exact, exact})
	sweep.Scores = append(sweep.Scores, sweepOf(yardstick, []float64{26, 27}, []float64{28, 29}).Scores...)
	sweep.TargetPSNR = 30
	const want = `30 dB needs 20% with tv.
The lowpass yardstick does not reach it.

Mean PSNR and SSIM over 2 of 3 images and 1 trial

 ratio   tv on dct         lowpass yardstick
 10%     25.00 dB 0.5000   27.00 dB 0.5400
 20%     31.00 dB 0.6200   28.00 dB 0.5600
 30%     exact             failed
 time    200 ms a run      150 ms a run
Every mean is over the same images. Left out of all, for runs that were exact or
failed: c.

Smallest ratio that reaches 30 dB

 image             tv on dct     lowpass yardstick
 mean of the set   20%           none
 a                 30%           none
 b                 10% or less   none
 c                 10% or less   none
or less: that is the lowest ratio tried; give lower --ratios to find the least
none: no ratio tried, up to 30%, reaches the target`
	if got := textOf(sweep); got != want {
		t.Errorf("got\n%s", got)
	}
	if got := filesOf(t, sweep)[targetsFile]; !strings.Contains(got, "set,,tv,dct,30,0.2,false\n") ||
		!strings.Contains(got, "image,b,tv,dct,30,0.1,true\nimage,b,linear,lowpass,30,,false\n") {
		t.Errorf("got\n%s", got)
	}
}

func TestTextFitsATerminal(t *testing.T) {
	sweep := wideSweep(t)
	sweep.Scores = append(sweep.Scores, score(strings.Repeat("画像", 50), tv, 0.05, 0, 20))
	for _, line := range Summarise(sweep).Text() {
		if width := utf8.RuneCountInString(line) + strings.Count(line, "画") + strings.Count(line, "像"); width > 80 {
			t.Errorf("%d columns: %s", width, line)
		}
	}
}

func TestSpreadIsOverTrialsNotImages(t *testing.T) {
	sweep := Sweep{Scores: []Score{
		score("a", tv, 0.1, 1, 20), score("b", tv, 0.1, 1, 30), score("a", tv, 0.1, 2, 22), score("b", tv, 0.1, 2, 30),
	}}
	if got := Summarise(sweep).set[tv][0].psnr; got != (spread{25.5, 25, 26}) {
		t.Errorf("got %v", got)
	}
}

func TestEveryCellAveragesTheSameImages(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// Each image adds its own power of two, so a sum tells which are in it.
		rows := make([][]float64, rapid.IntRange(1, 6).Draw(t, "images"))
		for i := range rows {
			own := math.Ldexp(1, i)
			rows[i] = rapid.SliceOfN(rapid.SampledFrom([]float64{own, own, own, exact, math.NaN()}), 4, 4).Draw(t, "runs")
		}
		s, want := Summarise(sweepOf(tv, rows...)), 0.0
		for _, name := range s.averaged {
			want += math.Ldexp(1, int(name[0]-'a')) / float64(len(s.averaged))
		}
		for _, row := range s.meanRows() {
			if strings.Contains(row[1], "dB") && !strings.HasPrefix(row[1], fmt.Sprintf("%5.2f", want)) {
				t.Fatalf("%q is not the mean over %q", row, s.averaged)
			}
		}
	})
}

func TestCellsGoBeforeMostImagesDo(t *testing.T) {
	text := textOf(sweepOf(tv, []float64{20, 40}, []float64{30, exact}, []float64{40, exact}))
	if !strings.Contains(text, "over 3 images") || !strings.Contains(text, "10%     30.00 dB") ||
		!strings.Contains(text, "20%     2 of 3 exact") {
		t.Errorf("got\n%s", text)
	}
}

func TestAnswers(t *testing.T) {
	sweep := sweepOf(tv, []float64{22, 28, 31})
	sweep.Scores = append(sweep.Scores, sweepOf(nonlocal, []float64{21, 30, 35}).Scores...)
	for target, want := range map[float64]string{
		0:  "The best at 2 of 3 ratios is nonlocal, which gives 21.00 dB at 10% and 35.00 dB at 30%.",
		20: "20 dB is reached with tv already at 10%, the lowest ratio tried.",
		30: "30 dB needs 20% with nonlocal.",
		40: "40 dB is not reached: the best is 35.00 dB, with nonlocal at 30%.",
	} {
		sweep.TargetPSNR = target
		if got, _ := Summarise(sweep).answer(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAMethodKeepsItsColour(t *testing.T) {
	wide := wideSweep(t)
	alone := sweepOf(tv, []float64{20})
	alone.Methods = wide.Methods
	colour := Summarise(alone).penOf(tv).colour
	if s := Summarise(wide); s.penOf(tv).colour != colour || s.penOf(nonlocal).colour == colour {
		t.Error("a colour depends on the other methods, or is shared")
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
		if head := files[name][:min(len(files[name]), 4096)]; !Begins(name, []byte(head)) || Begins(name, []byte("mine")) {
			t.Errorf("%s is not told from another's file", name)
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
	if !strings.Contains(files["psnr.svg"], ">target, 30 dB<") || !strings.Contains(files["psnr.svg"], ">25%<") {
		t.Error("the chart lacks the target")
	}
	records, err := csv.NewReader(strings.NewReader(files[targetsFile])).ReadAll()
	must(t, err)
	if !slices.ContainsFunc(records, func(r []string) bool { return r[1] == "'=1+1.png" }) {
		t.Errorf("the formula is not made text in %q", records)
	}
	if page := files[PageFile]; strings.Contains(page, "<b>") || !strings.Contains(page, "&lt;b&gt;x.png") {
		t.Error("the page does not keep a name as text")
	}
	if text := textOf(sweep); !strings.Contains(text, `esc\x1b[31m\t\n\xff.png`) {
		t.Errorf("control characters reach the terminal: %q", text)
	}
}

func TestDegenerateSweeps(t *testing.T) {
	for words, scores := range map[string][]Score{
		"has no mean": {score("a", tv, 1, 1, exact)},
		">20<":        {score("a", tv, 0.25, 1, 20)},
		">0<":         {score("a", tv, 1e-6, 1, 0)},
	} {
		files := filesOf(t, Sweep{Scores: scores})
		if svg := files["psnr.svg"]; !strings.Contains(svg, words) || strings.Contains(svg, "NaN") {
			t.Errorf("the chart of %v lacks %q or has NaN", scores, words)
		}
		if _, stale := files[targetsFile]; stale {
			t.Error("an earlier run's targets remain")
		}
	}
	if text := textOf(Sweep{}); text != "" {
		t.Errorf("no scores gave %q", text)
	}
}

func TestVerdictAdmitsWhereTheYardstickWins(t *testing.T) {
	for want, psnr := range map[string]float64{"leads at no ratio": 20, "PSNR at 1 of 2": 25, "PSNR at 2 of 2": 31} {
		got := Summarise(Sweep{Scores: []Score{
			score("a", tv, 0.1, 1, 20), score("a", tv, 0.2, 1, 30),
			score("a", yardstick, 0.1, 1, psnr), score("a", yardstick, 0.2, 1, psnr),
		}}).verdict()
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestPageAndTextStaySmallForThousandsOfImages(t *testing.T) {
	for pictureSize, leastShown := range map[int]int{100: GallerySize, 200_000: 10} {
		picture := make([]byte, pictureSize)
		sweep := Sweep{TargetPSNR: 30, Picture: func(Score) []byte { return picture }}
		for i := range 3000 {
			sweep.Failures = append(sweep.Failures, Remark{fmt.Sprint(i), fmt.Sprint(strings.Repeat("why ", 100), i)})
			for _, ratio := range []float64{0.1, 0.2, 0.3} {
				sweep.Scores = append(sweep.Scores, score(fmt.Sprint(i), tv, ratio, 1, 100*ratio))
			}
		}
		var page bytes.Buffer
		must(t, Summarise(sweep).writePage(&page, nil))
		shown := bytes.Count(page.Bytes(), []byte("<details"))
		if shown < leastShown || shown > GallerySize || page.Len() > min(galleryBytes, 4*shown*pictureSize)+200_000 {
			t.Errorf("%d images in %d bytes", shown, page.Len())
		}
		if text := textOf(sweep); strings.Count(text, "\n") > 70 || !strings.Contains(text, "2980 more in targets.csv") {
			t.Errorf("got\n%s", text)
		}
	}
}
