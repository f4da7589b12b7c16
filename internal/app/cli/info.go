package cli

import (
	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/measure"
)

// contents is the JSON line of info. Null stands for unknown.
type contents struct {
	Input    string          `json:"input"`
	Version  int             `json:"version"`
	Width    int             `json:"width"`
	Height   int             `json:"height"`
	Channels int             `json:"channels"`
	Planes   imgio.Planes    `json:"planes,omitempty"`
	Depth    int             `json:"depth"`
	DType    imgio.Depth     `json:"dtype"`
	Peak     *float64        `json:"peak"`
	M        int             `json:"m"`
	N        int             `json:"n"`
	Ratio    float64         `json:"ratio"`
	Sensing  measure.Sensing `json:"sensing"`
	Seed     uint64          `json:"seed"`
	Block    int             `json:"block,omitempty"`
	Noise    *float64        `json:"noise"`
	Bits     int             `json:"bits,omitempty"`
}

func (a *app) infoCommand() *cobra.Command {
	var maxPixels int
	cmd := &cobra.Command{
		Use:   "info FILE",
		Short: "Say what a measurement file holds",
		Long:  "Info checks a measurement file from end to end, and says what it holds.",
		Example: `  parnes info camera.npz
  parnes info camera.npz --json`,
		Args: arguments("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			m, err := job.Await(cmd.Context(), func() (*measure.Measurements, error) {
				return job.ReadMeasurements(args[0], maxPixels)
			})
			if err != nil {
				return a.failed(args[0], err)
			}
			c := contentsOf(args[0], m)
			emit(a, c)
			a.printContents(c)
			return nil
		},
	}
	maxPixelsFlag(cmd, &maxPixels)
	return cmd
}

func contentsOf(path string, m *measure.Measurements) contents {
	c := contents{
		Input: path, Version: m.Version, Width: m.Width, Height: m.Height, Channels: m.Channels, Planes: m.Planes,
		Depth: m.Depth.Bits(), DType: m.Depth, Sensing: m.Sensing, Seed: m.Seed,
		Block: m.Block, Bits: m.Converter.Bits,
	}
	c.M, c.N = m.Dims()
	c.Ratio = float64(c.M) / float64(c.N)
	if m.Peak > 0 {
		c.Peak = &m.Peak
	}
	if m.NoiseKnown {
		c.Noise = &m.Noise
	}
	return c
}

func (a *app) printContents(c contents) {
	a.fieldf("file", "%s, format version %d", c.Input, c.Version)
	a.fieldf("image", "%s, %s", job.Dimensions(c.Width, c.Height, c.Channels, c.Planes), c.DType)
	if c.Peak != nil {
		a.fieldf("peak", "%g", *c.Peak)
	} else {
		a.fieldf("peak", "unknown")
	}
	a.fieldf("measurements", "%s", spellCount(c.M, c.N, c.Channels))
	if c.Block > 0 {
		a.fieldf("sensing", "%s, on blocks of %d×%[2]d", c.Sensing, c.Block)
	} else {
		a.fieldf("sensing", "%s, seed %d", c.Sensing, c.Seed)
	}
	switch {
	case c.Noise == nil:
		a.fieldf("noise", "unknown; recover estimates it")
	case *c.Noise == 0:
		a.fieldf("noise", "none")
	default:
		a.fieldf("noise", "%.4g a measurement", *c.Noise)
	}
	if c.Bits > 0 {
		a.fieldf("converter", "%d bits", c.Bits)
	}
}
