package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/nats-io/nats.go"
)

// A profile is a worker's answer to a survey. Every version must understand it.
type profile struct {
	Host    string `json:"host"`
	Version string `json:"version"`
	Cores   int    `json:"cores"`
	Memory  int64  `json:"memory"`
}

// survey calls the workers, with the caller's version, and passes on the answers
// that come within wait, until found returns true.
func (l *link) survey(ctx context.Context, wait time.Duration, found func(profile) bool) error {
	ctx, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	answers, err := l.conn.SubscribeSync(l.conn.NewInbox())
	if err != nil {
		return err
	}
	defer answers.Unsubscribe() //nolint:errcheck // fails only when closed
	if err := l.conn.PublishRequest(surveySubject, answers.Subject, []byte(l.Version)); err != nil {
		return err
	}
	for {
		answer, err := answers.NextMsgWithContext(ctx)
		switch {
		case errors.Is(err, nats.ErrNoResponders):
			<-ctx.Done() // every survey without a find takes the same time
			return nil
		case errors.Is(err, context.DeadlineExceeded):
			return nil
		case err != nil:
			return err
		}
		var p profile
		if json.Unmarshal(answer.Data, &p) == nil && p.Cores > 0 && found(p) {
			return nil
		}
	}
}

// answerSurveys makes a worker known, and warns of callers of another version.
func (l *link) answerSurveys(p profile) error {
	answer, err := json.Marshal(p)
	if err != nil {
		return err
	}
	const maxStrangers = 16
	strangers := map[string]bool{}
	_, err = l.conn.Subscribe(surveySubject, func(call *nats.Msg) {
		_ = call.Respond(answer) // the caller asks again
		if version := string(call.Data); version != l.Version && !strangers[version] && len(strangers) < maxStrangers {
			strangers[version] = true
			l.warnf("version mismatch: this worker is parnes %s and leaves the jobs of parnes %.80s to others",
				l.Version, version)
		}
	})
	return err
}
