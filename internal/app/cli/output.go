package cli

import (
	"os"
	"path/filepath"

	"github.com/parnes-cs/parnes/internal/app/batch"
	"github.com/parnes-cs/parnes/internal/format/atomicfile"
)

// checkOutput is called before any long work. It refuses an output that is one
// of the inputs under any name, or cannot be written. Empty paths are ignored.
func checkOutput(output string, inputs ...string) error {
	if output == "" {
		return nil
	}
	if err := checkDistinct(output, inputs); err != nil {
		return err
	}
	return atomicfile.CheckWritable(output)
}

func checkDistinct(output string, inputs []string) error {
	for _, input := range inputs {
		if input != "" && sameFile(output, input) {
			return &batch.OverwriteError{Output: output, Input: input}
		}
	}
	return nil
}

// sameFile reports whether two paths name one file, which need not exist yet.
func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil || errB == nil {
		return errA == nil && errB == nil && os.SameFile(infoA, infoB)
	}
	dirA, dirB := filepath.Dir(a), filepath.Dir(b)
	return filepath.Base(a) == filepath.Base(b) && (dirA == dirB || sameFile(dirA, dirB))
}
