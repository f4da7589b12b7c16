package sensing

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"slices"
	"sync"

	"github.com/parnes-cs/parnes/internal/kernel/par"
)

// cacheValues bounds the factorisations that are kept, at 128 MiB.
const cacheValues = 1 << 24

// cache holds the latest factorisations, oldest first. A folder or a sweep meets
// one matrix again and again, and factorising it can take longer than a recovery.
var cache struct {
	sync.Mutex
	entries []cacheEntry
	values  int
}

type cacheEntry struct {
	key    [sha256.Size]byte
	result *factorisation
}

// cachedFactorise is factorise. It knows a matrix by its content, which callers may change.
func cachedFactorise(ctx context.Context, a dense, team *par.Team) (*factorisation, error) {
	sum := sha256.New()
	for i := range a.rows {
		if err := binary.Write(sum, binary.LittleEndian, a.row(i)); err != nil {
			return nil, err
		}
	}
	key := [sha256.Size]byte(sum.Sum(nil))
	matches := func(e cacheEntry) bool { return e.key == key && e.result.basis.columns == a.columns }

	cache.Lock()
	var known *factorisation
	if i := slices.IndexFunc(cache.entries, matches); i >= 0 {
		known = cache.entries[i].result
	}
	cache.Unlock()
	if known != nil {
		return known, nil
	}
	f, err := factorise(ctx, a, team)
	if err != nil || len(f.gains) == 0 || f.values() > cacheValues {
		return f, err
	}

	cache.Lock()
	defer cache.Unlock()
	cache.entries, cache.values = append(cache.entries, cacheEntry{key, f}), cache.values+f.values()
	for cache.values > cacheValues {
		cache.values -= cache.entries[0].result.values()
		cache.entries = slices.Delete(cache.entries, 0, 1)
	}
	return f, nil
}

func (f *factorisation) values() int { return len(f.basis.data) + len(f.reducer.data) }
