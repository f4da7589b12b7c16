package dct

import (
	"sync"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// Building the programs for a small image takes as long as running them a few times, and one
// recovery plans the same transform several times. So the latest short ones are kept.
const mostRemembered, longestRemembered = 16, 1 << 13

type programKey struct {
	name string
	n    int
}

// A memory holds the programs of one precision, which are read-only.
type memory[T simd.Float] struct {
	sync.Mutex
	programs map[programKey]lineTransform[T]
}

var (
	singles = memory[float32]{programs: map[programKey]lineTransform[float32]{}}
	doubles = memory[float64]{programs: map[programKey]lineTransform[float64]{}}
)

// remember returns what build does for the named transform of length n, without scratch space.
func remember[T simd.Float](name string, n int, build func() lineTransform[T]) lineTransform[T] {
	if n > longestRemembered {
		return build()
	}
	m, ok := any(&singles).(*memory[T])
	if !ok {
		m = any(&doubles).(*memory[T])
	}
	m.Lock()
	defer m.Unlock()
	key := programKey{name, n}
	if _, ok := m.programs[key]; !ok {
		if len(m.programs) == mostRemembered {
			clear(m.programs)
		}
		m.programs[key] = build()
	}
	return m.programs[key]
}
