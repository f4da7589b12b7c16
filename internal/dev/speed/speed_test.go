package speed

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"math"
	"math/cmplx"
	"os"
	"strings"
	"testing"

	"github.com/parnes-cs/parnes/measure"
)

// asCommand makes the test binary stand in for speedbench, which runs itself.
const asCommand = "SPEEDBENCH_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		os.Exit(Main(context.Background(), os.Args[1:], os.Stdout, os.Stderr))
	}
	os.Exit(m.Run())
}

func run(t *testing.T, args ...string) (stdout, stderr string, code int) {
	var out, errs bytes.Buffer
	code = Main(t.Context(), args, &out, &errs)
	return out.String(), errs.String(), code
}

func TestPureGoRowsComeFromThePureGoKernels(t *testing.T) {
	if testing.Short() {
		t.Skip("times large transforms")
	}
	t.Setenv(asCommand, "1")
	stdout, stderr, code := run(t, "--rows", "purego", "--json", "--time", "0")
	if code != 0 || strings.Count(stdout, "\n") != 3 {
		t.Fatalf("exit code %d\n%s%s", code, stdout, stderr)
	}
	for line := range strings.Lines(stdout) {
		var r row
		if err := json.Unmarshal([]byte(line), &r); err != nil || !strings.Contains(r.Name, "pure-go") || !(r.Value > 0) {
			t.Errorf("row %s: %v", line, err)
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for _, c := range []struct {
		args []string
		want string
		code int
	}{
		{[]string{"--rows", "fftw,fast"}, `no group "fast"`, 2},
		{[]string{"bart"}, "--rows", 2},
		{[]string{"--rows", "bart", "--set11", t.TempDir()}, "speedbench: bart: ", 1},
	} {
		if _, stderr, code := run(t, c.args...); code != c.code || !strings.Contains(stderr, c.want) {
			t.Errorf("%v: exit code %d, %q", c.args, code, stderr)
		}
	}
}

// A made-up peer gains with its iterations up to 33 dB, and loses 0.3 dB for each
// factor of 2 from its best weight or rho, squared.
func madeUpPeer(s setting) (float64, error) {
	weight, rho := math.Log2(s.weight/0.001), math.Log2(s.rho/0.4)
	return 33 - 8*math.Exp2(-float64(s.iterations)/4) - 0.3*(weight*weight+rho*rho), nil
}

func TestTheSearchFindsAPeersQuickestSetting(t *testing.T) {
	for goal, iterations := range map[float64]int{27: 2, 31.9: 12, 34: 24} { // 34 dB is out of reach
		got, err := newSearch(320, madeUpPeer).quickest(setting{5, 0.004, 0.1}, goal)
		if want := (setting{iterations, 0.001, 0.4}); got != want || err != nil {
			t.Errorf("for %v dB: %v and %v, want %v", goal, got, err, want)
		}
	}
	failing := func(setting) (float64, error) { return 0, os.ErrNotExist }
	if _, err := newSearch(320, failing).quickest(setting{5, 1, 1}, 30); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a failing peer gave %v", err)
	}
}

func TestAWrongPeerIsNoticed(t *testing.T) {
	s := size{12, 10}
	b := &bench{ctx: t.Context(), table: newTable(&bytes.Buffer{}, true)}
	peer := newGonum(s)
	if err := b.besideDCT("gonum's", peer, s); err != nil {
		t.Error(err)
	}
	if err := b.besideDCT("gonum's", newGonum(size{10, 12}), s); err == nil {
		t.Error("a transform of another shape passed")
	}
}

func TestKSpaceIsTheCentredDFTAtTheSampledFrequencies(t *testing.T) {
	for _, s := range []size{{8, 6}, {7, 5}} {
		img, err := mosaic(s, 1)
		if err != nil {
			t.Fatal(err)
		}
		m, err := measure.Image(t.Context(), img, measure.Options{Sensing: measure.Fourier, Ratio: 1})
		if err != nil {
			t.Fatal(err)
		}
		centred := func(i int) (x, y float64) { return float64(i%s.width - s.width/2), float64(i/s.width - s.height/2) }
		for k, got := range bartSamples(m) {
			u, v := centred(k)
			var want complex128
			for i, pixel := range img.Pix {
				x, y := centred(i)
				turns := u*x/float64(s.width) + v*y/float64(s.height)
				want += cmplx.Rect(pixel/255/math.Sqrt(float64(s.pixels())), -2*math.Pi*turns)
			}
			if cmplx.Abs(complex128(got)-want) > 1e-6 {
				t.Fatalf("%v: sample %d is %v, want %v", s, k, got, want)
			}
		}
	}
}

func TestPerIterationCountsTwoProducts(t *testing.T) {
	b := &bench{ctx: t.Context()}
	m, err := b.measured(mosaic(size{64, 48}, 1))
	if err != nil {
		t.Fatal(err)
	}
	reports := 0.0
	got, err := b.perIteration(m, oneGrid, func() float64 { reports++; return reports })
	if err != nil || got < 0.5 || got > 1.1 {
		t.Errorf("%v reports an iteration, %v", got, err)
	}
}
