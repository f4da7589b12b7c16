//go:build !linux

package speed

import (
	"errors"
	"os"
)

func peakMemory(*os.ProcessState) (int64, error) {
	return 0, errors.New("peak memory is measured on Linux only")
}
