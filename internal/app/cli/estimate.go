package cli

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/measure"
)

func estimateFlag(cmd *cobra.Command, value *bool) {
	cmd.Flags().BoolVar(value, "estimate", false,
		"estimate the PSNR from the readings alone, by up to four more recoveries")
}

func targetFlag(cmd *cobra.Command, value *float64) {
	parsedFlag(cmd, value, "target-psnr", parsePositive,
		"with adaptive sensing, stop when the estimated PSNR reaches `DB` decibels; --ratio is then the limit (default 1)")
}

// aimAt makes a job stop measuring at a target, unless that is 0.
func aimAt(cmd *cobra.Command, spec *job.Spec, target float64) error {
	opts := &spec.Sensing
	if target == 0 {
		return nil
	}
	if !slices.Contains(adaptiveKinds(), opts.Sensing) {
		return usagef("--target-psnr stops a scan that goes in rounds, so it needs --sensing adaptive; "+
			"'parnes sweep --target-psnr' finds the ratio for %s", opts.Sensing)
	}
	// The blocks are fixed before it is known where the scan will end.
	layout := sensing.Setup{Kind: sensing.Lookup(opts.Sensing)}.Layout()
	opts.Block = cmp.Or(opts.Block, layout.SideFor(min(opts.Ratio, measure.DefaultRatio)))
	if !cmd.Flags().Changed("ratio") {
		opts.Ratio = 1
	}
	spec.TargetPSNR, spec.Recovery.Estimate = target, true
	return nil
}

func spellEstimate(e *job.Estimate) string {
	switch {
	case !e.Uncertainty.Finite():
		return "unknown"
	case !e.PSNREstimate.Finite():
		return "exact"
	}
	return fmt.Sprintf("%.1f ± %.1f dB", e.PSNREstimate, e.Uncertainty)
}
