package batch

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"os"
	"path/filepath"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/internal/app/report"
)

// firstVersions are what the first release called itself, by the way it was built.
var firstVersions = []string{
	"devel", "752b53c", "v0.0.0-20261220211956-752b53cf2275", "v0.0.0-20261220211956-752b53cf2275+dirty",
}

// firstSpec is job.Spec as the first release wrote it into a fingerprint. The
// order and the tags of its fields must never change.
type firstSpec struct {
	Kind      json.RawMessage `json:"kind"`
	Outputs   json.RawMessage `json:"outputs"`
	MaxPixels int             `json:"max_pixels"`
	Grey      bool            `json:"grey"`
	Sensing   struct {
		Sensing            string
		Ratio              float64
		Seed               uint64
		Order              string
		Rows, Mask, Matrix json.RawMessage
		Block              int
		PixelOrder         string
		Noise              float64
		SNR                *float64
		Bits, Jobs         int
	} `json:"sensing"`
	Patterns struct {
		Parts     map[string]string `json:"parts,omitempty"`
		IndexBase *int              `json:"index_base,omitempty"`
	} `json:"patterns"`
	Recovery struct {
		Method  string  `json:"method"`
		Wavelet string  `json:"wavelet,omitempty"`
		Shifts  int     `json:"shifts,omitempty"`
		Sigma   string  `json:"sigma"`
		Tol     float64 `json:"tol,omitempty"`
		MaxIter int     `json:"max_iter,omitempty"`
		Timeout int64   `json:"timeout,omitempty"`
	} `json:"recovery"`
}

// asFirstRelease respells settings. It fails for those that the first release did
// not have, which is when they do not survive the way there and back.
func asFirstRelease(settings []byte) (first []byte, ok bool) {
	var there firstSpec
	var back job.Spec
	if json.Unmarshal(settings, &there) != nil {
		return nil, false
	}
	first, err := json.Marshal(there)
	if err != nil || json.Unmarshal(first, &back) != nil {
		return nil, false
	}
	again, err := json.Marshal(back)
	return first, err == nil && bytes.Equal(again, settings)
}

// inherited returns the first release's record of a task. A recovery that stopped
// short or drew a warning is not taken over, since this version may do better.
func (f *Folder) inherited(name string, settings []byte, content string) (record, bool) {
	if !f.journal.hasUnversioned {
		return record{}, false
	}
	first, ok := asFirstRelease(settings)
	for _, version := range firstVersions {
		if r, found := f.journal.find(fingerprint(version, name, first, content)); ok && found {
			return r, !StoppedShort(r.Result.Row) && len(r.Result.Warnings) == 0
		}
	}
	return record{}, false
}

// peakWarnings returns what the first release failed to say about a row's scores.
func peakWarnings(task Task, row job.Row) []string {
	path := cmp.Or(task.Inputs[job.Reference], task.Inputs[job.Input])
	if row.Score == nil || row.Exact || job.Shape(job.Spec{Kind: job.Run}, path).Depth == imgio.Uint8 {
		return nil
	}
	reference, err := job.ReadImage(path, imgio.ReadOptions{MaxPixels: task.Spec.MaxPixels})
	if err != nil {
		return nil
	}
	return job.PeakWarnings(reference)
}

// adoptSummaries claims the table and the report's files where the journal has no
// word of them, as the first release's has not, if they begin as ours do.
func (f *Folder) adoptSummaries() error {
	for _, name := range summaryFiles() {
		path := filepath.Join(f.dir, name)
		sum, err := sumFile(path)
		if err != nil || f.journal.summaries[name] {
			continue
		}
		if head := headOf(path); name == ResultsFile && isTable(head) || report.Begins(name, head) {
			if err := f.journal.claim(sum, name); err != nil {
				return err
			}
		}
	}
	return nil
}

func summaryFiles() []string { return append(report.Files(), ResultsFile) }

func isTable(head []byte) bool {
	header, _, _ := bytes.Cut(head, []byte("\n"))
	return bytes.HasPrefix(header, []byte("input,output,width,height,channels,m,n,ratio,sensing,")) &&
		(bytes.HasSuffix(header, []byte(",error")) || bytes.HasSuffix(header, []byte(",warnings")))
}

// headOf returns the start of a file, or as much of it as can be read.
func headOf(path string) []byte {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close() //nolint:errcheck // only read
	head, _ := io.ReadAll(io.LimitReader(file, 4096))
	return head
}
