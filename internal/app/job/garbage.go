package job

import (
	"runtime"
	"runtime/debug"
	"sync"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
)

// largeImage is the number of samples from which memory matters more than the
// milliseconds that it takes to save some.
const largeImage = 2 << 20

// tightGCPercent is the garbage allowed beside a large image. The usual 100
// would nearly double the peak, and a heap of a few long slices without
// pointers costs next to nothing to collect.
const tightGCPercent = 10

// collector is the process's one garbage collector, as large jobs have set it.
var collector struct {
	sync.Mutex
	largeJobs    int
	usualPercent int
}

// limitGarbage keeps garbage low for an image of that many samples, until done is
// called. By then the job's memory is free for the next one.
func limitGarbage(samples int) (done func()) {
	if samples <= largeImage {
		return func() {}
	}
	collector.Lock()
	defer collector.Unlock()
	if collector.largeJobs++; collector.largeJobs == 1 {
		collector.usualPercent = debug.SetGCPercent(tightGCPercent)
	}
	return func() {
		release(samples)
		collector.Lock()
		defer collector.Unlock()
		if collector.largeJobs--; collector.largeJobs == 0 {
			debug.SetGCPercent(collector.usualPercent)
		}
	}
}

// release hands the garbage of a large image's last stage back to the system.
// Left to itself the collector would let the next stage pile on top of it.
func release(samples int) {
	if samples > largeImage {
		debug.FreeOSMemory()
	}
}

// SpareMemory hands back the garbage that reading so many values has left, and keeps it low
// until done is called. It does nothing for few values.
func SpareMemory(values int) (done func()) {
	release(values)
	return limitGarbage(values)
}

// DelayCollection lets the heap grow to 32 MB before Go first collects it. A run on one small
// image then never does, which saves it a sixth of its time.
func DelayCollection() {
	const usual, delayed = 100, 800
	collector.Lock()
	defer collector.Unlock()
	if chosen := debug.SetGCPercent(delayed); chosen != usual {
		debug.SetGCPercent(chosen)
		return
	}
	runtime.AddCleanup(new([64]byte), func(percent int) {
		collector.Lock()
		defer collector.Unlock()
		if collector.usualPercent = percent; collector.largeJobs == 0 {
			debug.SetGCPercent(percent)
		}
	}, usual)
}

// Headroom lets garbage pile up for a while between collections, until done is
// called. A run of small images has little live memory, so Go would collect many
// times for each, and every collection stops all cores. The ballast that prevents
// this is never used.
func Headroom() (done func()) {
	size := int(min(int64(runtime.GOMAXPROCS(0))*(6<<20), 48<<20, debug.SetMemoryLimit(-1)/32))
	// The garbage will lie where this array was, and so on huge pages.
	runtime.KeepAlive(huge.Make[uint8](2*size + 16<<20))
	ballast := make([]byte, size)
	runtime.GC()
	return func() { runtime.KeepAlive(ballast) }
}
