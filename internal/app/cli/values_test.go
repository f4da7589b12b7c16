package cli

import "testing"

func TestAPercentageIsTheSameNumberAsItsFraction(t *testing.T) {
	for text, want := range map[string]float64{
		"25%": 0.25, "33.3%": 0.333, " 7 %": 0.07, "100%": 1, "1e1%": 0.1, "0.5%": 0.005, ".1": 0.1, "1": 1,
	} {
		if got, err := parseRatio(text); got != want || err != nil {
			t.Errorf("parseRatio(%q) = %v, %v; want %v", text, got, err, want)
		}
	}
}

func FuzzValues(f *testing.F) {
	for _, text := range []string{"25%", "0", "NaN%", "Inf", "1e-400", "-1", "2e8", "30s", "8GiB", "1e30GB", "64x32"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if ratio, err := parseRatio(text); err == nil && !(ratio > 0 && ratio <= 1) {
			t.Errorf("ratio %v", ratio)
		}
		if count, err := parseCount(text); err == nil && count < 1 {
			t.Errorf("count %v", count)
		}
		if timeout, err := parseTimeout(text); err == nil && timeout <= 0 {
			t.Errorf("timeout %v", timeout)
		}
		if size, err := parseBytes(text); err == nil && size < 1e6 {
			t.Errorf("size %v", size)
		}
		if width, height, err := parseSize(text); err == nil && (width < 1 || height < 1 || width*height < width) {
			t.Errorf("%d×%d", width, height)
		}
	})
}
