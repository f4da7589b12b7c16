package par

import (
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
)

func TestEveryPieceRunsOnceOnAFreeWorker(t *testing.T) {
	for _, size := range []int{1, 2, 0} {
		team := New(size)
		busy := make([]atomic.Bool, team.Workers())
		for n := range 200 {
			runs := make([]int, n)
			team.Do(n, func(worker, i int) {
				if busy[worker].Swap(true) {
					t.Errorf("worker %d runs two pieces at once", worker)
				}
				runs[i]++
				busy[worker].Store(false)
			})
			for i, count := range runs {
				if count != 1 {
					t.Fatalf("piece %d of %d ran %d times", i, n, count)
				}
			}
		}
		team.Close()
	}
}

func TestDoAllocatesNothing(t *testing.T) {
	team := New(2)
	defer team.Close()
	task := func(_, _ int) {}
	if allocs := testing.AllocsPerRun(100, func() { team.Do(8, task) }); allocs != 0 {
		t.Errorf("%v allocations a call", allocs)
	}
}

func TestPanicReachesTheCaller(t *testing.T) {
	team := New(2)
	defer team.Close()
	defer func() {
		if got := fmt.Sprint(recover()); !strings.Contains(got, "broken piece") {
			t.Errorf("recovered %q", got)
		}
	}()
	team.Do(8, func(_, _ int) { panic("broken piece") })
}

func TestRangesCoverEveryElementOnce(t *testing.T) {
	team := New(0)
	defer team.Close()
	for _, n := range []int{0, 1, rangeLength, 5*rangeLength + 3} {
		visits := make([]int, n)
		team.Ranges(n, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				visits[i]++
			}
		})
		for i, count := range visits {
			if count != 1 {
				t.Fatalf("element %d of %d was visited %d times", i, n, count)
			}
		}
	}
}
