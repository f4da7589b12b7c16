package speed

import (
	"errors"
	"os"
	"syscall"
)

// peakMemory returns the most bytes that a finished process had resident.
func peakMemory(state *os.ProcessState) (int64, error) {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	if !ok {
		return 0, errors.New("the system did not report the process's memory")
	}
	return 1024 * usage.Maxrss, nil
}
