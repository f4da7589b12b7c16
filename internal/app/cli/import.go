package cli

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/internal/app/rigfile"
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/measure"
)

// An importFamily is the command line of one family of instruments.
type importFamily struct {
	kinds []measure.Sensing
	// flags names the flags that it takes, beyond those of every family.
	flags []string
	// part names one of several pictures, such as "slice", or is empty if there is always one.
	part string
	// register, if not nil, adds the flags that only it takes.
	register func(*cobra.Command)
	// open, if not nil, returns the input as a volume, or nil if it is to be read whole.
	open func(*importRequest) *volume
	// load reads the files that its flags name into the request, whose Values are set.
	load func(context.Context, *importRequest) error
	// describe, if not nil, prints what the summary would otherwise leave out.
	describe func(*app, instrument.Rig)
	// summarise, if not nil, prints what the import found.
	summarise func(*app, *instrument.Result)
	// prefer names the variables to read from a file that has several.
	prefer []string
	// frames says that the readings are a camera's pictures, which may be pages or a folder.
	frames bool
}

// importFamilies has one line for each family.
func importFamilies() []importFamily {
	var bench benchFlags
	return []importFamily{
		patternImport(&bench),
		roundImport(&bench),
		scannerImport(),
		cameraImport(&bench),
	}
}

// An importRequest is one run of import: its flags, and what has been loaded.
type importRequest struct {
	rigFlags
	ctx           context.Context
	family        importFamily
	input, output string
	dark          string
	pick          arrayfile.Options
	readings      instrument.Readings
	// volume is nil unless the readings are only its middle slice.
	volume *volume

	// read lists the files that the output must not replace.
	read []string
	// warn prints a warning, and keeps it for the JSON line.
	warn func(string)
	// tell does the same with a note.
	tell func(string)
	said []string
}

func (a *app) importCommand() *cobra.Command {
	var q importRequest
	families := importFamilies()
	cmd := &cobra.Command{
		Use:   "import READINGS --sensing KIND -o FILE.npz",
		Short: "Turn an instrument's readings into a measurement file",
		Long: `Import turns the readings of a single-pixel camera, a scan or another compressive
instrument into a file for 'parnes recover'. It removes an offset, a slow drift and
wild readings where they leave no doubt, and says so. It warns where the readings do
not look like those of the patterns described.

READINGS is a CSV, TSV, NPY, NPZ, MATLAB, HDF5 or image file, with the readings in the
order taken and in any units; with --block, a line for each block. Fewer readings than
patterns are those of the first patterns. sample:bench is a built-in, simulated example.

With --sensing kspace, READINGS is the complex k-space of an MRI scan, in one of those
formats or BART's .cfl. Several slices go to a folder. sample:mri is a simulated scan.

With adaptive sensing, READINGS are those of one round, and are added to FILE.npz.

Encodings: signed readings are those of the patterns themselves; pairs are of each
pattern and then its inverse; binary ones are of 0/1 masks alone; three-step and
four-step ones are of a fringe at that many phases.`,
		Example: `  parnes import sample:bench -o bench.npz
  parnes import readings.csv --rows patterns/rows.csv -o scene.npz
  parnes import log.csv --column volts --size 64x64 --sensing walsh --order natural --encoding pairs -o scene.npz
  parnes import cube.npy --sensing pixels --planes bands -o cube.npz
  parnes import scan.h5 --sensing kspace -o slices/
  parnes import exposures.tif --sensing snapshot --masks masks.npy -o video.npz
  parnes import y.mat --size 264x264 --sensing matrix --matrix phi.mat --block 33 --pixel-order column -o scene.npz`,
		Args: arguments("READINGS"),
		RunE: func(cmd *cobra.Command, args []string) error {
			q.input = args[0]
			if err := q.check(cmd, families); err != nil {
				return err
			}
			err := promptly(cmd.Context(), func() error { return a.importReadings(cmd.Context(), &q) })
			if err != nil {
				return a.failed(q.input, err)
			}
			return nil
		},
	}
	cmd.Flags().StringVarP(&q.output, "output", "o", "", "write the measurements to `FILE.npz`")
	q.register(cmd, instrument.Sensings(),
		"`RATIO` of patterns to pixels, to check the count against; of kspace, the share to keep (default: all read)")
	parsedFlag(cmd, &q.dark, "dark", parsePath,
		"subtract the `LEVEL` read without light: a number, or a file of dark readings")
	parsedFlag(cmd, &q.readings.Noise, "noise", func(text string) (*float64, error) {
		deviation, err := parseNonNegative(text)
		return &deviation, err
	}, "the deviation `SD` of one reading's error, if known; 0 for simulated readings (default: recover estimates it)")
	parsedFlag(cmd, &q.pick.Column, "column", parsePath, "read the column with this `NAME`, or number from 1")
	parsedFlag(cmd, &q.pick.Variable, "variable", parsePath, "read the variable with this `NAME` of an NPZ or MATLAB file")
	alias(cmd, "var", "variable")
	choiceFlag(cmd, &q.rig.Planes, "planes", []imgio.Planes{imgio.RGB, imgio.Bands, imgio.Frames},
		"each pattern has many readings, which are of `WHAT`: %s")
	for _, family := range families {
		if family.register != nil {
			family.register(cmd)
		}
	}
	return cmd
}

// check chooses the family, and refuses the flags of the others.
func (q *importRequest) check(cmd *cobra.Command, families []importFamily) error {
	if q.input == benchSample {
		if err := presetBench(cmd); err != nil {
			return err
		}
	}
	if q.input == mriSample && !cmd.Flags().Changed("sensing") {
		q.rig.Patterns.Sensing = measure.KSpace
	}
	if err := q.complete(cmd, instrument.Sensings()); err != nil {
		return err
	}
	kind, users := q.rig.Patterns.Sensing, map[string][]measure.Sensing{}
	for _, family := range families {
		if slices.Contains(family.kinds, kind) {
			q.family = family
		}
		for _, flag := range family.flags {
			users[flag] = append(users[flag], family.kinds...)
		}
	}
	for _, family := range families {
		for _, flag := range family.flags {
			if err := refuseUnused(cmd, flag, users[flag], "sensing", []measure.Sensing{kind}); err != nil {
				return err
			}
		}
	}
	if !isMeasurementName(q.output) && (q.family.part == "" || !isFolderName(q.output)) {
		return usagef("import needs -o, an .npz file to write; 'parnes recover' makes the picture from that")
	}
	if !slices.Contains(patternKinds(), kind) {
		return nil
	}
	return q.patterns.check(cmd, []measure.Sensing{kind})
}

func (a *app) importReadings(ctx context.Context, q *importRequest) (err error) {
	q.ctx = ctx
	q.warn = func(text string) {
		a.warnf("%s", text)
		q.said = append(q.said, text)
	}
	q.tell = func(text string) { q.note(a, text) }
	q.read = append(q.inputs(), arrayfile.File(q.input), arrayfile.File(q.dark))
	if isMeasurementName(q.output) {
		if err := checkOutput(q.output, q.read...); err != nil {
			return err
		}
	}
	if q.family.open != nil {
		if q.volume = q.family.open(q); q.volume != nil {
			defer q.volume.Close()
		}
	}
	if q.readings.Values, err = q.readValues(a); err != nil {
		return err
	}
	defer job.SpareMemory(len(q.readings.Values.Data))()
	if q.readings.Dark, err = q.readDark(); err != nil {
		return err
	}
	if err := q.family.load(ctx, q); err != nil {
		return err
	}
	result, err := q.rig.Import(ctx, q.readings)
	if err != nil {
		return fmt.Errorf("%s: %w", q.input, withFlags(err))
	}
	for _, note := range result.Notes {
		q.note(a, q.input+": "+note.Spell(flagOf))
	}
	for _, warning := range result.Warnings {
		q.warn(q.input + ": " + warning.Spell(flagOf))
	}
	return a.writeImported(ctx, q, result)
}

func (q *importRequest) readValues(a *app) (*instrument.Array, error) {
	switch _, isSample := job.SampleName(q.input); {
	case q.volume != nil:
		return q.volume.values(q.volume.count() / 2)
	case q.input == benchSample:
		q.note(a, q.input+": these readings are simulated, as of a single-pixel camera with stray light and a fading lamp")
		return benchReadings()
	case q.input == mriSample:
		q.note(a, q.input+": this scan is simulated, as of a head phantom in eight coils")
		return mriReadings()
	case isSample:
		return nil, usagef("%s: the samples of readings are %s and %s; 'parnes run' takes the pictures",
			q.input, benchSample, mriSample)
	case q.family.frames && rigfile.HoldsPictures(q.input):
		values, _, err := rigfile.ReadPages(q.ctx, q.input, q.maxPixels, q.warn)
		return values, err
	case rigfile.IsPicture(q.input):
		return rigfile.ReadPicture(q.input, imgio.ReadOptions{MaxPixels: q.maxPixels, Planes: q.rig.Planes, Warn: q.warn})
	}
	q.pick.Complex, q.pick.Matrix = true, q.rig.Planes != "" || q.family.frames
	q.pick.Prefer = q.family.prefer
	q.pick.NaN = q.rig.Patterns.Sensing == measure.Pixels || q.rig.Patterns.Sensing == measure.Fourier
	return q.readArray(q.input, q.pick)
}

// note prints what was assumed or done, and keeps it for the JSON line.
func (q *importRequest) note(a *app, text string) {
	a.notef("note: %s", text)
	q.said = append(q.said, text)
}

// readArray reads FILE or FILE:NAME, and guards the file against the output.
func (q *importRequest) readArray(path string, opts arrayfile.Options) (*instrument.Array, error) {
	q.read, opts.Warn = append(q.read, arrayfile.File(path)), q.warn
	a, err := arrayfile.ReadContext(q.ctx, path, opts)
	if err != nil {
		return nil, err
	}
	return &instrument.Array{Shape: a.Shape, Data: a.Data, Imag: a.Imag, Names: a.Names}, nil
}

// readDark reads a number, or else a file of them.
func (q *importRequest) readDark() (*instrument.Array, error) {
	if q.dark == "" {
		return nil, nil
	}
	if _, err := strconv.ParseFloat(q.dark, 64); err == nil {
		level, err := parseNumber(q.dark)
		if err != nil {
			return nil, usagef("--dark %s: %w", q.dark, err)
		}
		return &instrument.Array{Data: []float64{level}}, nil
	}
	if q.family.frames && rigfile.HoldsPictures(q.dark) {
		a, _, err := rigfile.ReadPages(q.ctx, q.dark, q.maxPixels, q.warn)
		return a, err
	}
	a, err := q.readArray(q.dark, arrayfile.Options{Matrix: q.family.frames})
	if err != nil {
		return nil, fmt.Errorf("--dark takes a number or a file: %w", err)
	}
	return a, nil
}
