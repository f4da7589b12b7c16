package job

import (
	"context"
	"time"
)

// patience is how long an interrupt waits for work to stop by itself.
const patience = 300 * time.Millisecond

// Await returns what work returns. If ctx ends and work does not notice, as a
// decoder or a stalled pipe would not, Await returns the cause and leaves work to
// run out. A panic in work becomes an error.
func Await[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var result, none T
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer contain(&err)
		result, err = work()
	}()
	select {
	case <-done:
		return result, err
	case <-ctx.Done():
	}
	select {
	case <-done:
		return result, err
	case <-time.After(patience):
		return none, context.Cause(ctx)
	}
}
