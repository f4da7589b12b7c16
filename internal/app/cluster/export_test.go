package cluster

import "time"

// Quicken shortens the protocol's intervals, yet leaves room for a loaded machine.
func Quicken() {
	pace.beat, pace.silence, pace.queued = 200*time.Millisecond, 3*time.Second, time.Second
	pace.lease, pace.tidy, pace.request = 4*time.Second, 500*time.Millisecond, 3*time.Second
}

// BearOutage sets how long a submitter waits for a server that has gone.
func BearOutage(d time.Duration) { pace.outage = d }

// Silence returns how long the server waits for a keep-alive.
func Silence() time.Duration { return pace.silence }

// JobSubject returns a subject on which workers of that version get jobs.
func JobSubject(version string) string { return requestSubject(queueOf(version), "test") }
