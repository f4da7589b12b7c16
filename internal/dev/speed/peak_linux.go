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
	var own syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &own); err != nil {
		return 0, err
	}
	if usage.Maxrss <= own.Maxrss { // a child starts with its parent's peak
		return 0, errors.New("this process's own peak hides that of parnes; run --rows memory alone")
	}
	return 1024 * usage.Maxrss, nil
}
