package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/app/batch"
	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/internal/app/rigfile"
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/measure"
)

// patternFlags choose an instrument's patterns, in every command that has any.
type patternFlags struct {
	order      measure.Order
	pixelOrder measure.PixelOrder
	block      int
	disperse   int
	files      rigfile.Files
}

// patternUsers lists the sensing kinds that each of those flags applies to.
var patternUsers = []struct {
	flag  string
	kinds []measure.Sensing
}{
	{"order", []measure.Sensing{measure.Walsh, measure.Pixels}},
	{"centre", []measure.Sensing{measure.Fourier, measure.KSpace}},
	{"rows", append(patternKinds(), measure.KSpace)},
	{"index-base", patternKinds()},
	{"matrix", []measure.Sensing{measure.Matrix}},
	{"block", append([]measure.Sensing{measure.Matrix}, adaptiveKinds()...)},
	{"pixel-order", patternKinds()},
	{"masks", []measure.Sensing{measure.Snapshot}},
	{"disperse", []measure.Sensing{measure.Snapshot}},
}

func (f *patternFlags) register(cmd *cobra.Command) {
	choiceFlag(cmd, &f.order, "order", measure.Orders(),
		"`ORDER` of walsh patterns: %s (default zigzag); with pixels, natural is a raster scan")
	parsedFlag(cmd, &f.files.Rows, "rows", parsePath, "take the patterns that `FILE` lists, or that it marks as a mask")
	parsedFlag(cmd, &f.files.IndexBase, "index-base", func(text string) (*int, error) {
		if text != "0" && text != "1" {
			return nil, errors.New("give 0 or 1")
		}
		return new(int(text[0] - '0')), nil
	}, "lists of patterns count from `N`: 0, or 1 as in MATLAB (default 0)")
	parsedFlag(cmd, &f.files.Matrix, "matrix", parsePath,
		"`FILE` with a pattern in each row, or a stack or folder of images; FILE:NAME picks a variable")
	parsedFlag(cmd, &f.block, "block", parseCount,
		"apply the matrix to each block of `N`×N pixels; for adaptive, the side of its blocks (default by the ratio)")
	choiceFlag(cmd, &f.pixelOrder, "pixel-order", []measure.PixelOrder{measure.ByRows, measure.ByColumns},
		"`ORDER` in which pixels are numbered: %s as in MATLAB (default row)")
	choiceFlag(cmd, &f.files.Centre, "centre", []instrument.Centre{instrument.Auto, instrument.Middle, instrument.Corner},
		"`WHERE` frequency zero lies in masks and spectra: %s (default auto)")
	alias(cmd, "center", "centre")
	parsedFlag(cmd, &f.files.Masks, "masks", parsePath,
		"`FILE` with a snapshot camera's masks, one for each frame, or a folder of them; FILE:NAME picks a variable")
	parsedFlag(cmd, &f.disperse, "disperse", parseCount, "a prism moves each band of a snapshot `N` columns on")
}

// choiceFlag adds a flag that takes one of a few words, which fill the %s of its usage.
func choiceFlag[T ~string](cmd *cobra.Command, value *T, name string, values []T, usage string) {
	parsedFlag(cmd, value, name, func(text string) (T, error) {
		if !slices.Contains(values, T(text)) {
			return "", fmt.Errorf("use one of %s", choices(values))
		}
		return T(text), nil
	}, fmt.Sprintf(usage, choices(values)))
	complete(cmd, name, values)
}

// check refuses flags that contradict each other or the kinds.
func (f *patternFlags) check(cmd *cobra.Command, kinds []measure.Sensing) error {
	for _, use := range patternUsers {
		if err := refuseUnused(cmd, use.flag, use.kinds, "sensing", kinds); err != nil {
			return err
		}
	}
	if _, exported, _ := rigfile.ReadLabel(f.files.Rows); exported {
		f.order = "" // the list is already in the order that patterns was given
	}
	switch {
	case slices.Contains(kinds, measure.Matrix) && f.files.Matrix == "":
		return usagef("--sensing matrix needs --matrix FILE")
	case f.order != "" && f.order != measure.Natural && !slices.Contains(kinds, measure.Walsh):
		return usagef("--order has no effect with --sensing pixels unless it is natural, for a raster scan")
	case f.files.Centre == instrument.Middle && f.files.Rows == "" && cmd.Name() != "import":
		return usagef("--centre has no effect without --rows")
	case f.order != "" && f.files.Rows != "":
		return usagef("--order and --rows both choose the patterns; give one of them")
	case f.files.IndexBase != nil && *f.files.IndexBase != 0 && f.files.Rows == "" && cmd.Name() != "patterns":
		return usagef("--index-base has no effect without --rows")
	}
	return nil
}

// apply adds to opts the flags that apply to its kind, and returns that kind's files.
func (f *patternFlags) apply(opts *measure.Options) rigfile.Files {
	if opts.Sensing == measure.Snapshot {
		opts.Disperse = f.disperse
		return rigfile.Files{Masks: f.files.Masks}
	}
	if slices.Contains(adaptiveKinds(), opts.Sensing) {
		opts.Block = f.block
	}
	if opts.Sensing == measure.KSpace {
		return rigfile.Files{Rows: f.files.Rows, Centre: f.files.Centre}
	}
	if !slices.Contains(patternKinds(), opts.Sensing) {
		return rigfile.Files{}
	}
	files := f.files
	files.Masks = ""
	opts.PixelOrder = f.pixelOrder
	if opts.Sensing == measure.Walsh || opts.Sensing == measure.Pixels && f.order == measure.Natural {
		opts.Order = f.order
	}
	if opts.Sensing == measure.Matrix {
		opts.Block = f.block
	} else {
		files.Matrix = ""
	}
	return files
}

// settings is apply for jobs, which load the files themselves.
func (f *patternFlags) settings(s batch.Settings) batch.Settings {
	files := f.apply(&s.Spec.Sensing)
	s.Inputs = map[job.Role]string{}
	s.Spec.Patterns = job.Patterns{Parts: map[job.Role]string{}, IndexBase: files.IndexBase, Centre: files.Centre}
	for role, path := range map[job.Role]string{job.Matrix: files.Matrix, job.Rows: files.Rows, job.Masks: files.Masks} {
		if file := arrayfile.File(path); file != "" {
			s.Inputs[role], s.Spec.Patterns.Parts[role] = file, strings.TrimPrefix(path[len(file):], ":")
		}
	}
	return s
}

// rigFlags describe an instrument, for import and patterns.
type rigFlags struct {
	rig       instrument.Rig
	patterns  patternFlags
	maxPixels int
}

func (f *rigFlags) register(cmd *cobra.Command, kinds []measure.Sensing, ratioUsage string) {
	f.rig.Encoding, f.maxPixels = instrument.Signed, imgio.DefaultMaxPixels
	cmd.Flags().Func("size", "the image's width and height, as `WxH`, unless the files tell them",
		func(text string) (err error) {
			f.rig.Width, f.rig.Height, err = parseSize(text)
			return err
		})
	parsedFlag(cmd, &f.rig.Patterns.Sensing, "sensing", func(text string) (measure.Sensing, error) {
		if kind := measure.Sensing(text); slices.Contains(kinds, kind) {
			return kind, nil
		}
		if strings.Contains(strings.ToLower(text), "hadamard") {
			return "", errors.New("the Hadamard patterns are called walsh; add --order natural for the rows of hadamard(n)")
		}
		return "", fmt.Errorf("use one of %s", choices(kinds))
	}, "`KIND` of pattern: "+choices(kinds))
	complete(cmd, "sensing", kinds)
	choiceFlag(cmd, &f.rig.Encoding, "encoding", instrument.Encodings(),
		"`HOW` negative values are shown: %s (default signed)")
	parsedFlag(cmd, &f.rig.Patterns.Ratio, "ratio", parseRatio, ratioUsage)
	parsedFlag(cmd, &f.rig.Patterns.Seed, "seed", parseSeed, "`N` fixes random patterns (default 0)")
	f.patterns.register(cmd)
	maxPixelsFlag(cmd, &f.maxPixels)
}

func parseSize(text string) (width, height int, err error) {
	w, h, _ := strings.Cut(strings.NewReplacer("X", "x", "×", "x", " ", "").Replace(text), "x")
	width, _ = strconv.Atoi(w)
	height, _ = strconv.Atoi(h)
	if strings.Contains(h, "x") {
		return 0, 0, errors.New("give only the width and the height, such as 64x32; " +
			"import takes colours and bands by --planes")
	}
	if width < 1 || height < 1 {
		return 0, 0, errors.New("give the width and the height in pixels, such as 64x32")
	}
	if width > math.MaxInt32/height {
		return 0, 0, fmt.Errorf("that is over the limit of %d pixels, which --max-pixels can raise to %d at most",
			imgio.DefaultMaxPixels, math.MaxInt32)
	}
	return width, height, nil
}

// complete fills in the flags from the label of an index list, and refuses bad ones.
func (f *rigFlags) complete(cmd *cobra.Command, kinds []measure.Sensing) error {
	r := &f.rig
	label, ok, unreadable := rigfile.ReadLabel(f.patterns.files.Rows)
	if ok {
		if r.Width == 0 {
			r.Width, r.Height = label.Width, label.Height
		}
		if r.Patterns.Sensing == "" {
			r.Patterns.Sensing = label.Sensing
		}
		if !cmd.Flags().Changed("encoding") {
			r.Encoding = label.Encoding
		}
	}
	switch {
	case r.Patterns.Sensing == "" && unreadable != nil:
		return usagef("--rows would tell the sensing, but cannot be read: %w", unreadable)
	case r.Patterns.Sensing == "":
		return usagef("%s needs --sensing, one of %s", cmd.Name(), choices(kinds))
	case r.Width > f.maxPixels/max(r.Height, 1):
		return usagef("--size %dx%d is over the limit of %d pixels; raise --max-pixels to allow it",
			r.Width, r.Height, f.maxPixels)
	}
	if err := r.Validate(); err != nil {
		return usageError{withFlags(err)}
	}
	return nil
}

// inputs returns the files that load reads.
func (f *rigFlags) inputs() []string {
	files := f.patterns.files
	return []string{arrayfile.File(files.Matrix), arrayfile.File(files.Rows), arrayfile.File(files.Masks)}
}

// load returns the instrument, with the content of its files. The readings' sides may be nil.
func (f *rigFlags) load(ctx context.Context, readings []int, warn func(string)) (instrument.Rig, error) {
	r := f.rig
	files := f.patterns.apply(&r.Patterns)
	r, err := files.LoadRig(ctx, r, readings, warn)
	return r, withFlags(err)
}

// flagOf spells a setting as its flag.
var flagOf = rigfile.Flag

// withFlags returns an error of package instrument with its settings spelled as flags.
func withFlags(err error) error {
	if errors.Is(err, instrument.ErrNoSize) {
		return usagef("the files do not tell the image's size, so this needs --size, its width and height, such as 64x64")
	}
	return rigfile.WithFlags(err)
}
