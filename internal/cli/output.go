package cli

import (
	"os"
	"path/filepath"

	"github.com/parnes-cs/parnes/internal/atomicfile"
)

// checkOutput is called before any long work. It refuses an output that is one
// of the inputs under any name, or cannot be written. Empty paths are ignored.
func checkOutput(output string, inputs ...string) error {
	if output == "" {
		return nil
	}
	for _, input := range inputs {
		if input != "" && sameFile(output, input) {
			return usagef("the output %s would overwrite the input %s; choose another name", output, input)
		}
	}
	return atomicfile.CheckWritable(output)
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
