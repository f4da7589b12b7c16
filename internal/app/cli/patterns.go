package cli

import (
	"context"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/app/rigfile"
	"github.com/parnes-cs/parnes/measure"
)

// exported is the JSON line of patterns.
type exported struct {
	Output   string              `json:"output"`
	Width    int                 `json:"width"`
	Height   int                 `json:"height"`
	Sensing  measure.Sensing     `json:"sensing"`
	Encoding instrument.Encoding `json:"encoding"`
	Patterns int                 `json:"patterns"`
	Images   int                 `json:"images"`
	Rows     string              `json:"rows"`
}

func (a *app) patternsCommand() *cobra.Command {
	var (
		f      rigFlags
		output string
	)
	cmd := &cobra.Command{
		Use:   "patterns --size WxH --sensing KIND --ratio R -o DIR",
		Short: "Write the patterns for a projector or mirror array",
		Long: `Patterns writes numbered PNG images to show in the order of their names, and rows.csv,
the list that 'parnes import --rows' takes back. They are the patterns that 'parnes run'
simulates with the same flags.

White is +1 and black is the pattern's lowest value, −1 or 0. With --encoding pairs
each image is followed by its inverse.`,
		Example: `  parnes patterns --size 64x64 --sensing walsh --ratio 25% --encoding pairs -o patterns/
  parnes import readings.csv --rows patterns/rows.csv -o scene.npz`,
		Args: arguments(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if output == "" {
				return usagef("patterns needs -o, the folder to write")
			}
			if err := f.complete(cmd, patternKinds()); err != nil {
				return err
			}
			if err := f.patterns.check(cmd, []measure.Sensing{f.rig.Patterns.Sensing}); err != nil {
				return err
			}
			return a.writePatterns(cmd.Context(), output, &f)
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "write the images and their list to `DIR`")
	f.register(cmd, patternKinds(),
		"`RATIO` of patterns to pixels, as 0.25 or 25% (default 0.25, or all of --rows or --matrix)")
	return cmd
}

func (a *app) writePatterns(ctx context.Context, dir string, f *rigFlags) error {
	list := filepath.Join(dir, rigfile.ListName)
	for _, input := range f.inputs() {
		if input != "" && sameFile(list, input) {
			return usagef("the output %s would overwrite the input %s; choose another folder", list, input)
		}
	}
	r, err := f.load(func(text string) { a.warnf("%s", text) })
	if err != nil {
		return err
	}
	slides, err := r.Slides()
	if err != nil {
		return withFlags(err)
	}
	export := rigfile.Export{Rig: r, Slides: slides, Jobs: a.jobs}
	if given := f.patterns.files.IndexBase; given != nil {
		export.IndexBase = *given
	}
	a.notef("writing %d images of %d×%d pixels", slides.Len(), r.Width, r.Height)
	if err := export.Write(ctx, dir); err != nil {
		return err
	}
	emit(a, exported{dir, r.Width, r.Height, r.Patterns.Sensing, r.Encoding, slides.Patterns(), slides.Len(), list})
	a.fieldf("patterns", "%d of %s sensing, %s", slides.Patterns(), r.Patterns.Sensing, r.Encoding)
	a.fieldf("images", "%s to %s", filepath.Join(dir, export.Name(0)), export.Name(slides.Len()-1))
	a.fieldf("list", "%s, for parnes import --rows", list)
	return nil
}
