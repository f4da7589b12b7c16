package job

import (
	"math"
	"os"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// availableMemory returns the least of what the system can spare, the limit of
// the process's control group and GOMEMLIMIT.
func availableMemory() int64 {
	least := uint64(math.MaxInt64)
	meminfo, _ := os.ReadFile("/proc/meminfo") // absent outside Linux
	if spare, ok := memAvailable(string(meminfo)); ok {
		least = spare
	} else if total, err := memlimit.FromSystem(); err == nil {
		least = total / 4 * 3
	}
	if limit, err := memlimit.FromCgroup(); err == nil {
		least = min(least, limit)
	}
	return max(1, min(int64(least), debug.SetMemoryLimit(-1)))
}

// memAvailable finds Linux's estimate of the bytes that can be had without
// swapping, which unlike free memory counts the page cache.
func memAvailable(meminfo string) (bytes uint64, ok bool) {
	_, rest, _ := strings.Cut(meminfo, "MemAvailable:")
	number, _, _ := strings.Cut(rest, "kB")
	kb, err := strconv.ParseUint(strings.TrimSpace(number), 10, 50)
	return kb << 10, err == nil
}
