package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	dialTimeout   = 5 * time.Second
	pingInterval  = 10 * time.Second
	reconnectWait = 250 * time.Millisecond
)

// A link is a connection to the server that outlasts the server's restarts.
type link struct {
	Config
	conn *nats.Conn
	js   jetstream.JetStream
	// life ends, with the reason as its cause, when there is no way back.
	life context.Context
	end  context.CancelCauseFunc

	mu      sync.Mutex
	online  context.Context // ends with the present connection
	offline context.CancelFunc
	outage  time.Duration // the longest that is borne, or 0 for any
	giveUp  *time.Timer   // runs during an outage
	told    string        // the server's last complaint
	// warnedAway is when the user last heard of an absence.
	warnedAway time.Time
}

// connect returns a link that bears any outage.
func connect(ctx context.Context, c Config, name string) (*link, error) {
	options, err := c.Server.login()
	if err != nil {
		return nil, err
	}
	l := &link{Config: c}
	l.life, l.end = context.WithCancelCause(context.Background())
	l.online, l.offline = context.WithCancel(l.life)
	l.conn, err = nats.Connect(c.Server.String(), append(options,
		nats.Name(name), nats.Timeout(dialTimeout), nats.PingInterval(pingInterval),
		nats.MaxReconnects(-1), nats.ReconnectWait(reconnectWait),
		nats.ReconnectBufSize(-1), // retry repeats whole operations instead
		nats.DisconnectErrHandler(func(*nats.Conn, error) { l.disconnected() }),
		nats.ReconnectHandler(func(*nats.Conn) { l.reconnected() }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { l.complain(err) }),
		nats.ClosedHandler(func(conn *nats.Conn) {
			l.end(c.Server.explain(cmp.Or(conn.LastError(), nats.ErrConnectionClosed)))
		}),
	)...)
	if err != nil {
		l.end(nil)
		return nil, c.Server.explain(err)
	}
	if l.js, err = jetstream.New(l.conn, jetstream.WithDefaultTimeout(pace.request)); err == nil {
		probe, cancel := context.WithTimeout(ctx, dialTimeout)
		defer cancel()
		_, err = l.js.AccountInfo(probe)
	}
	switch {
	case err == nil, isAway(err) && l.conn.ConnectedClusterName() != "" && l.conn.LastError() == nil:
		return l, nil // a cluster that is choosing its leader is waited for
	case errors.Is(err, jetstream.ErrJetStreamNotEnabled):
		err = fmt.Errorf("the server at %s has no JetStream; start it as 'nats-server -js'", c.Server)
	case errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount):
		err = fmt.Errorf("the server at %s has no JetStream for this account; enable it in the server's configuration",
			c.Server)
	default:
		err = fmt.Errorf("cannot use JetStream at %s: %w", c.Server, cmp.Or(l.conn.LastError(), err))
	}
	l.close()
	return nil, err
}

func (l *link) close() {
	l.end(nil)
	l.conn.Close()
}

func (l *link) disconnected() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.online.Err() != nil {
		return
	}
	l.offline()
	l.warnf("lost the server at %s; waiting for it to return", l.Server)
	l.countDown()
}

// bear limits the length of an outage, the present one included.
func (l *link) bear(outage time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.outage = outage; l.online.Err() != nil {
		l.countDown()
	}
}

func (l *link) countDown() {
	if outage := l.outage; outage > 0 {
		l.giveUp = time.AfterFunc(outage, func() {
			l.end(fmt.Errorf("the server at %s has been away for %v; when it is back, run the same command again",
				l.Server, outage))
		})
	}
}

func (l *link) reconnected() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.giveUp != nil {
		l.giveUp.Stop()
	}
	l.online, l.offline = context.WithCancel(l.life)
	l.notef("the server at %s is back", l.Server)
}

// complain passes on a refused permission, which operations see only as silence.
func (l *link) complain(err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if errors.Is(err, nats.ErrPermissionViolation) && err.Error() != l.told {
		l.told = err.Error()
		l.warnf("the server at %s says: %v", l.Server, err)
	}
}

// await waits for a connection, and returns a context that ends with it.
func (l *link) await(ctx context.Context) (context.Context, error) {
	for {
		l.mu.Lock()
		online := l.online
		l.mu.Unlock()
		switch {
		case ctx.Err() != nil:
			return nil, context.Cause(ctx)
		case l.life.Err() != nil:
			return nil, context.Cause(l.life)
		case online.Err() == nil && l.conn.IsConnected():
			return online, nil
		}
		sleep(ctx, firstBackoff)
	}
}
