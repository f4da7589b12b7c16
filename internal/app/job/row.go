package job

import (
	"encoding/json"
	"math"

	"github.com/parnes-cs/parnes/imgio"
)

// Skipped is the status of finished work that a rerun found.
const Skipped = "skipped"

// A Row is the result for one image, with the keys that scripts rely on. The
// keys of a nil part are left out: a failure has only Input and Error.
type Row struct {
	Input string `json:"input"`
	*Sampling
	*Solution
	*Score
	*Baseline
	*Estimate
	*Trial
	Seconds float64 `json:"seconds,omitempty"`
	// Warnings are the reasons to doubt the result, as the terminal shows them. The
	// caller of a job copies them from its Result.
	Warnings []string `json:"warnings,omitempty"`
	Error    string   `json:"error,omitempty"`
}

// Sampling is the part of a row that every finished job has.
type Sampling struct {
	Output   string `json:"output"`
	Width    int    `json:"width"`
	Height   int    `json:"height"`
	Channels int    `json:"channels"`
	// Planes is empty for a grey or RGB image.
	Planes  imgio.Planes `json:"planes,omitempty"`
	M       int          `json:"m"`
	N       int          `json:"n"`
	Ratio   float64      `json:"ratio"`
	Sensing string       `json:"sensing"`
	Status  string       `json:"status"`
}

// Solution is the part of a row that describes a recovery.
type Solution struct {
	Method   string `json:"method"`
	Residual Number `json:"residual"`
	Sigma    Number `json:"sigma"`
	Gap      Number `json:"gap"`
	Products int    `json:"products"`
	// EstimatedNoise is the deviation of a measurement, if it was estimated.
	EstimatedNoise *Number `json:"estimated_noise,omitempty"`
}

// A Score compares an image with its reference.
type Score struct {
	PSNR  Number `json:"psnr"` // not finite if Exact
	SSIM  Number `json:"ssim"`
	Exact bool   `json:"exact"`
	*PlaneScores
}

// PlaneScores are the scores of each band or frame, all against one peak. The
// mean of the SSIMs is the stack's SSIM.
type PlaneScores struct {
	// MeanPSNR is the figure that papers on video and spectra report. It is not
	// finite if a plane is exact.
	MeanPSNR Number   `json:"psnr_mean"`
	PSNRs    []Number `json:"psnr_planes"`
	SSIMs    []Number `json:"ssim_planes"`
}

// Baseline is the score of plain linear inversion.
type Baseline struct {
	PSNRLinear Number `json:"psnr_linear"` // not finite if that is exact
}

// An Estimate is the PSNR as judged without the original. Neither number is finite where the
// readings cannot tell. If they suggest an exact image, only the uncertainty is, and is 0.
type Estimate struct {
	PSNREstimate Number `json:"psnr_estimate"`
	// Uncertainty is the standard deviation of PSNREstimate.
	Uncertainty Number `json:"psnr_uncertainty"`
}

// Trial places a row among a sweep's repetitions.
type Trial struct {
	Number int    `json:"trial"`
	Seed   uint64 `json:"seed"`
}

// A Number is a float that JSON holds as null when it is not finite.
type Number float64

// Finite reports whether n is neither infinite nor NaN.
func (n Number) Finite() bool { return !math.IsInf(float64(n), 0) && !math.IsNaN(float64(n)) }

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) {
	if !n.Finite() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON implements json.Unmarshaler. It reads null as NaN.
func (n *Number) UnmarshalJSON(data []byte) error {
	*n = Number(math.NaN())
	return json.Unmarshal(data, (*float64)(n))
}
