package huge

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unsafe"
)

// flagsAt returns the kernel's flags for the mapping that holds an address.
func flagsAt(t *testing.T, address uintptr) []string {
	t.Helper()
	maps, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		t.Skip(err)
	}
	inside := false
	for line := range strings.Lines(string(maps)) {
		var lo, hi uintptr
		if _, err := fmt.Sscanf(line, "%x-%x", &lo, &hi); err == nil {
			inside = lo <= address && address < hi
		} else if flags, ok := strings.CutPrefix(line, "VmFlags:"); ok && inside {
			return strings.Fields(flags)
		}
	}
	t.Skip("the kernel shows no flags")
	return nil
}

func TestALargeArrayAsksForHugePages(t *testing.T) {
	if _, err := os.Stat("/sys/kernel/mm/transparent_hugepage"); err != nil {
		t.Skip("this kernel has no huge pages")
	}
	x := Make[float32](minBytes + 5)
	for _, i := range []int{0, len(x) - 1} {
		if flags := flagsAt(t, uintptr(unsafe.Pointer(&x[i]))); !slices.Contains(flags, "hg") {
			t.Errorf("element %d lies in a mapping with the flags %v", i, flags)
		}
	}
	runtime.KeepAlive(x)
}

func TestFreeDropsPagesOfItsOwnArrayOnly(t *testing.T) {
	x := slices.Repeat([]float64{1}, freeBytes/4)
	from, to := len(x)/4, 3*len(x)/4
	if Free(x[from:to]); x[len(x)/2] != 0 || slices.Contains(x[:from], 0) || slices.Contains(x[to:], 0) {
		t.Error("the middle was kept, or its neighbours were dropped")
	}
}

func TestAClonedArraySurvivesCollections(t *testing.T) {
	want := slices.Repeat([]float64{1, 2, 3}, minBytes)
	got := Clone(want)
	for range 3 {
		runtime.GC()
		clear(Scratch[float64](len(want)))
	}
	if !slices.Equal(got, want) {
		t.Error("its memory was given to another array")
	}
}
