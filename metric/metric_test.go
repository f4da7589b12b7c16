package metric

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/samples"
)

// degraded returns a sample, and a copy with coarser levels and a fixed ripple.
func degraded(t testing.TB, name string) (ref, img *imgio.Image) {
	t.Helper()
	ref, err := samples.Load(name)
	if err != nil {
		t.Fatal(err)
	}
	img = imgio.New(ref.Width, ref.Height, ref.Channels, ref.Depth)
	for i, v := range ref.Pix {
		img.Pix[i] = min(max(math.Floor(v/8)*8+float64(i*7919%23)-8, 0), 255)
	}
	return ref, img
}

// rescaled returns gain·img + offset at another depth, with the Peak of such a file.
func rescaled(img *imgio.Image, depth imgio.Depth, gain, offset float64) *imgio.Image {
	out := imgio.New(img.Width, img.Height, img.Channels, depth)
	for i, v := range img.Pix {
		out.Pix[i] = gain*v + offset
	}
	if depth.IsFloat() {
		out.Peak = slices.Max(out.Pix) - slices.Min(out.Pix)
	}
	return out
}

func checkScores(t *testing.T, ref, img *imgio.Image, wantPSNR, wantSSIM, tolerance float64) {
	t.Helper()
	if got, err := PSNR(ref, img); err != nil || got != wantPSNR && !(math.Abs(got-wantPSNR) <= tolerance) {
		t.Errorf("PSNR %v, %v, want %v", got, err, wantPSNR)
	}
	if got, err := SSIM(ref, img); err != nil || !(math.Abs(got-wantSSIM) <= tolerance) {
		t.Errorf("SSIM %v, %v, want %v", got, err, wantSSIM)
	}
	psnr, _ := PSNR(ref, img)
	ssim, _ := SSIM(ref, img)
	if got, err := Compare(ref, img, Options{}); err != nil || got != (Scores{psnr, ssim}) {
		t.Errorf("on all cores: %v, %v, want %v and %v", got, err, psnr, ssim)
	}
}

// The values are scikit-image 0.19's, with gaussian_weights=True, sigma=1.5 and
// use_sample_covariance=False.
func TestScoresEqualScikitImage(t *testing.T) {
	for _, c := range []struct {
		name                     string
		depth                    imgio.Depth
		gain, offset, psnr, ssim float64
	}{
		{"camera", imgio.Uint8, 1, 0, 31.26789218139537, 0.7316006760606301},
		{"camera", imgio.Uint16, 16, 0, 55.384154994902765, 0.9968671068110266},
		{"chelsea", imgio.Uint8, 1, 0, 31.18602083552584, 0.7698275404828318},
		{"chelsea", imgio.Float64, 0.01, -1, 30.327456824689627, 0.7505144155017156},
		{"text", imgio.Float64, 0.01, -1, 28.493755193443256, 0.6952602519289254},
		{"text", imgio.Float64, 1e-200, -1e-198, 28.493755193443256, 0.6952602519289254},
		{"text", imgio.Float64, 1e200, -1e202, 28.493755193443256, 0.6952602519289254},
	} {
		t.Run(fmt.Sprint(c.name, c.depth, c.gain), func(t *testing.T) {
			ref, img := degraded(t, c.name)
			ref = rescaled(ref, c.depth, c.gain, c.offset)
			checkScores(t, ref, rescaled(img, c.depth, c.gain, c.offset), c.psnr, c.ssim, 1e-10)
			checkScores(t, ref, ref, math.Inf(1), 1, 0)
		})
	}
}

// naiveSSIM is the published formula on a grey image, window by window.
func naiveSSIM(ref, img *imgio.Image) float64 {
	across, down := gaussian(ref.Width), gaussian(ref.Height)
	sum, count := 0.0, 0.0
	for top := range ref.Height - len(down) + 1 {
		for left := range ref.Width - len(across) + 1 {
			mean := func(f func(a, b float64) float64) (m float64) {
				for y, wy := range down {
					for x, wx := range across {
						i := (top+y)*ref.Width + left + x
						m += wx * wy * f(ref.Pix[i]/ref.Peak, img.Pix[i]/ref.Peak)
					}
				}
				return m
			}
			ma, mb := mean(func(a, _ float64) float64 { return a }), mean(func(_, b float64) float64 { return b })
			variances := mean(func(a, b float64) float64 { return (a-ma)*(a-ma) + (b-mb)*(b-mb) })
			covariance := mean(func(a, b float64) float64 { return (a - ma) * (b - mb) })
			sum, count = sum+(2*ma*mb+c1)*(2*covariance+c2)/((ma*ma+mb*mb+c1)*(variances+c2)), count+1
		}
	}
	return sum / count
}

func TestSSIMEqualsTheFormulaAtAwkwardSizesAndOffsets(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, size := range [][2]int{
		{1, 1}, {1, 30}, {30, 1}, {4, 7}, {10, 12}, {11, 11}, {stripWidth + 10, 12}, {stripWidth + 11, 25},
	} {
		for _, offset := range []float64{0, 1e8} {
			ref, img := imgio.New(size[0], size[1], 1, imgio.Float64), imgio.New(size[0], size[1], 1, imgio.Float64)
			for i := range ref.Pix {
				ref.Pix[i] = offset + rng.Float64()
				img.Pix[i] = ref.Pix[i] + rng.NormFloat64()/4
			}
			ref.Peak = 1
			if got, err := SSIM(ref, img); err != nil || !(math.Abs(got-naiveSSIM(ref, img)) < 1e-11) {
				t.Errorf("%v at %v: got %v, %v, want %v", size, offset, got, err, naiveSSIM(ref, img))
			}
		}
	}
}

func TestDifferentDepthsAreBroughtToTheReferencesUnits(t *testing.T) {
	ref, img := degraded(t, "camera")
	psnr, _ := PSNR(ref, img)
	ssim, _ := SSIM(ref, img)
	readings := rescaled(img, imgio.Float64, 1, 0)
	readings.Peak = 0
	for _, same := range []*imgio.Image{
		readings, rescaled(img, imgio.Float32, 1, 0), rescaled(img, imgio.Int32, 1, 0),
		rescaled(img, imgio.Float64, 1.0/255, 0), rescaled(img, imgio.Uint16, 257, 0), rescaled(img, imgio.Int8, 1, -128),
	} {
		checkScores(t, ref, same, psnr, ssim, 1e-10)
	}
	checkScores(t, rescaled(ref, imgio.Float64, 1.0/255, 0), img, psnr, ssim, 1e-10)
	checkScores(t, ref, rescaled(ref, imgio.Uint16, 257, 0), math.Inf(1), 1, 0)
	checkScores(t, rescaled(ref, imgio.Uint16, 257, 0), ref, math.Inf(1), 1, 0)
}

func TestReferenceWithoutAPeak(t *testing.T) {
	for _, c := range []struct{ a, b, peak float64 }{{1, 3, 2}, {-5, -5, 5}, {0, 0, 1}} {
		ref := &imgio.Image{Width: 2, Height: 1, Channels: 1, Depth: imgio.Float64, Pix: []float64{c.a, c.b}}
		if got, err := PSNR(ref, rescaled(ref, imgio.Float64, 1, c.peak/10)); err != nil || math.Abs(got-20) > 1e-10 {
			t.Errorf("%v: got %v, %v", c, got, err)
		}
	}
}

func TestImagesThatCannotBeCompared(t *testing.T) {
	ref, _ := degraded(t, "text")
	floats := rescaled(ref, imgio.Float64, 1, 0)
	for words, pair := range map[string][2]*imgio.Image{
		"448×172 and the image is 172×448": {ref, imgio.New(172, 448, 1, imgio.Uint8)},
		"channels differ":                  {ref, imgio.New(448, 172, 3, imgio.Uint8)},
		"units differ":                     {ref, rescaled(ref, imgio.Float64, 1e4, 0)},
		"NaN":                              {ref, rescaled(ref, imgio.Uint8, math.NaN(), 0)},
		"reference: the image is nil":      {nil, ref},
		"orders of magnitude":              {floats, rescaled(ref, imgio.Float64, 1e300, 0)},
	} {
		for _, score := range []func(ref, img *imgio.Image) (float64, error){PSNR, SSIM} {
			if _, err := score(pair[0], pair[1]); err == nil || !strings.Contains(err.Error(), words) {
				t.Errorf("got %v, want %q", err, words)
			}
		}
	}
}

func TestBlurEqualsItsFormula(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for n := range 300 {
		weights, stride := gaussian(1+n%windowSize), 1+n%7*n
		src := slices.Repeat([]float64{math.NaN()}, n+(len(weights)-1)*stride+2)
		for i := range len(src) - 2 {
			src[1+i] = rng.Float64()
		}
		for _, kernel := range []func(dst, src, weights []float64, stride int){blur, blurGo} {
			dst := slices.Repeat([]float64{math.NaN()}, n+2)
			kernel(dst[1:n+1], src[1:len(src)-1], weights, stride)
			for i := range n {
				want := 0.0
				for k, w := range weights {
					want += w * src[1+i+k*stride]
				}
				if !(math.Abs(dst[1+i]-want) < 1e-14) {
					t.Fatalf("length %d: sum %d is %v, want %v", n, i, dst[1+i], want)
				}
			}
			if !math.IsNaN(dst[0]) || !math.IsNaN(dst[n+1]) {
				t.Fatalf("length %d: wrote outside dst", n)
			}
		}
	}
}

func BenchmarkScores(b *testing.B) {
	ref, img := degraded(b, "camera")
	large := imgio.New(4000, 3000, 3, imgio.Uint8)
	for i := range large.Pix {
		large.Pix[i] = ref.Pix[i%len(ref.Pix)]
	}
	for _, pair := range [][2]*imgio.Image{{ref, img}, {large, rescaled(large, imgio.Uint8, 0.9, 0)}} {
		for name, score := range map[string]func(ref, img *imgio.Image) (float64, error){"PSNR": PSNR, "SSIM": SSIM} {
			b.Run(fmt.Sprint(name, "/", pair[0].Width), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					if _, err := score(pair[0], pair[1]); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
