package job

import (
	"encoding/json"
	"io"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/recover"
)

func measureJob(write func()) Job {
	return Job{
		Spec:   Spec{Kind: Measure, Outputs: map[Role]imgio.Format{Output: NPZ}},
		Inputs: map[Role]string{Input: "sample:text"},
		Write: func(Role, func(io.Writer) error) error {
			write()
			return nil
		},
	}
}

func TestJobsThatDoNotFitTogetherTakeTurns(t *testing.T) {
	var running atomic.Int32
	j := measureJob(func() {
		if running.Add(1) > 1 {
			t.Error("two jobs ran at once")
		}
		time.Sleep(20 * time.Millisecond) // room for another to arrive
		running.Add(-1)
	})
	need, _ := j.Memory()
	local := NewLocal(0, 2*need)
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() {
			if _, err := local.Execute(t.Context(), j); err != nil {
				t.Error(err)
			}
		})
	}
	all.Wait()
}

func TestJobsThatFitRunTogether(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	var met, all sync.WaitGroup
	met.Add(2)
	local := NewLocal(2, 1<<30)
	for range 2 {
		all.Go(func() {
			if _, err := local.Execute(t.Context(), measureJob(func() { met.Done(); met.Wait() })); err != nil {
				t.Error(err)
			}
		})
	}
	all.Wait()
}

func TestOnlyAJobFarAboveTheLimitIsRefused(t *testing.T) {
	j := measureJob(func() {})
	need, _ := j.Memory()
	if _, err := NewLocal(1, need*3/4).Execute(t.Context(), j); err != nil {
		t.Error(err)
	}
	_, err := NewLocal(1, 1e6).Execute(t.Context(), measureJob(func() { t.Error("the job ran") }))
	if err == nil || !strings.Contains(err.Error(), "the limit is 1.0 MB") {
		t.Errorf("got %v", err)
	}
}

func TestAPanicFailsOnlyItsJob(t *testing.T) {
	local := NewLocal(1, 0)
	if _, err := local.Execute(t.Context(), measureJob(func() { panic("oops") })); err == nil ||
		!strings.Contains(err.Error(), "oops") {
		t.Errorf("got %v", err)
	}
	if _, err := local.Execute(t.Context(), measureJob(func() {})); err != nil {
		t.Error(err)
	}
}

func TestIdleCoresAreSharedOut(t *testing.T) {
	local := &Local{cores: 8, budget: 100}
	for _, c := range []struct {
		need          int64
		pending, want int
	}{{1, 1000, 1}, {1, 0, 1}, {1, 1, 8}, {1, 3, 2}, {40, 1000, 4}, {100, 1000, 8}} {
		if got := local.share(c.need, c.pending); got != c.want {
			t.Errorf("%+v: got %d cores", c, got)
		}
	}
}

func FuzzMemAvailable(f *testing.F) {
	const meminfo = "MemTotal: 9 kB\nMemFree: 1 kB\nMemAvailable:    4 kB\nBuffers: 2 kB\n"
	if got, ok := memAvailable(meminfo); got != 4096 || !ok {
		f.Errorf("got %d, %v", got, ok)
	}
	f.Add(meminfo)
	f.Fuzz(func(t *testing.T, text string) {
		if n, ok := memAvailable(text); ok && (n > math.MaxInt64 || !strings.Contains(text, "MemAvailable:")) {
			t.Errorf("got %d", n)
		}
	})
}

func TestStashKeepsEveryValue(t *testing.T) {
	for _, pix := range [][]float64{{0, 255}, {0, 256, 65535}, {-2000, 7}, {0.5, 1e9}, {0.1, 1}, {1<<32 - 1}} {
		img := &imgio.Image{Pix: slices.Clone(pix)}
		stash(img, nil)()
		if !slices.Equal(img.Pix, pix) {
			t.Errorf("%v came back as %v", pix, img.Pix)
		}
	}
}

func TestASpecSurvivesJSON(t *testing.T) {
	for _, sigma := range []recover.Sigma{{}, recover.AutoSigma(), recover.FixedSigma(0), recover.FixedSigma(0.1)} {
		spec := Spec{
			Kind: Run, Outputs: map[Role]imgio.Format{Output: imgio.TIFF}, MaxPixels: 5, Grey: true,
			Sensing: measure.Options{Sensing: measure.Scrambled, Ratio: 1.0 / 3, Seed: math.MaxUint64, SNR: new(0.0), Bits: 8},
			Recovery: recover.Options{
				Method: recover.PARNES, Wavelet: "haar", Shifts: 2, Sigma: sigma, Tol: 1e-7, MaxIter: 3, Timeout: time.Minute,
			},
		}
		text, err := json.Marshal(spec)
		var back Spec
		if err != nil || json.Unmarshal(text, &back) != nil || !reflect.DeepEqual(back, spec) {
			t.Errorf("%s came back as %+v (%v)", text, back, err)
		}
	}
}
