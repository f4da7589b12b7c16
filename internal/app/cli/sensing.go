package cli

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/app/batch"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/measure"
)

// defaultRatio applies where no list or matrix sets the number of measurements.
const defaultRatio = 0.25

// sensingFlags say how images are measured. In a sweep, kinds is a list.
type sensingFlags struct {
	kinds    []measure.Sensing
	options  measure.Options // what all kinds share
	patterns patternFlags
	grey     bool
	planes   imgio.Planes
}

func (f *sensingFlags) register(cmd *cobra.Command, sweep bool) {
	f.kinds = []measure.Sensing{measure.DCT}
	usage := "measure with this `KIND`: %s (default dct)"
	if sweep {
		usage = "measure with these `KINDS`, with commas: %s (default dct)"
	} else {
		parsedFlag(cmd, &f.options.Ratio, "ratio", parseRatio,
			"take `R` measurements a pixel, as 0.25 or 25% (default 0.25)")
	}
	listFlag(cmd, &f.kinds, "sensing", sweep, measure.ParseSensing, fmt.Sprintf(usage, choices(measure.Sensings())))
	complete(cmd, "sensing", measure.Sensings())
	parsedFlag(cmd, &f.options.Seed, "seed", parseSeed, "draw the pattern and the noise from seed `N` (default 0)")
	parsedFlag(cmd, &f.options.Noise, "noise", parseNonNegative,
		"add Gaussian noise of deviation `SD` to each measurement, in pixel units")
	parsedFlag(cmd, &f.options.SNR, "snr", func(text string) (*float64, error) {
		db, err := parseNumber(text)
		return &db, err
	}, "add noise `DB` decibels below the measurements' root mean square")
	parsedFlag(cmd, &f.options.Bits, "bits", parseCount, "quantise the measurements as a converter of `N` bits would")
	cmd.Flags().BoolVar(&f.grey, "grey", false, "turn colour images grey first")
	alias(cmd, "gray", "grey")
	planesFlag(cmd, &f.planes)
	f.patterns.register(cmd)
}

func planesFlag(cmd *cobra.Command, value *imgio.Planes) {
	choiceFlag(cmd, value, "planes", []imgio.Planes{imgio.RGB, imgio.Bands, imgio.Frames},
		"an array's third axis, or a TIFF's pages, hold these `PLANES`: %s")
}

// check refuses flags that contradict each other or the kinds.
func (f *sensingFlags) check(cmd *cobra.Command) error {
	if cmd.Flags().Changed("noise") && cmd.Flags().Changed("snr") {
		return usagef("--noise and --snr both set the noise; give one of them")
	}
	if f.grey && f.planes.IsStack() {
		return usagef("--grey is for colour images, and has no effect with --planes %s", f.planes)
	}
	if err := (measure.Options{Noise: f.options.Noise, SNR: f.options.SNR, Bits: f.options.Bits}).Validate(); err != nil {
		return usageError{err}
	}
	return f.patterns.check(cmd, f.kinds)
}

// apply returns the settings with those for one kind of sensing added.
func (f *sensingFlags) apply(s batch.Settings, kind measure.Sensing) batch.Settings {
	s.Spec.Grey, s.Spec.Planes = f.grey, f.planes
	s.Spec.Sensing = f.options
	s.Spec.Sensing.Sensing = kind
	s = f.patterns.settings(s)
	if len(s.Inputs) == 0 && sensing.Lookup(kind).Planewise != nil {
		// With the default spelled out, a rerun that states it finds its work.
		s.Spec.Sensing.Ratio = cmp.Or(s.Spec.Sensing.Ratio, defaultRatio)
	}
	return s
}
