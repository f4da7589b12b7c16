package cluster

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"strconv"
	"strings"

	"github.com/nats-io/nats.go"
)

// A Server says where NATS is and how to log in. It prints as its address alone.
type Server struct {
	// Credentials, CA, Cert and Key are the paths of files, or empty.
	Credentials, CA, Cert, Key string

	urls                  []string // without secrets
	token, user, password string
}

// errAddress does not quote the address, in which a secret may stand anywhere.
var errAddress = errors.New("the address must be nats://HOST:PORT or tls://HOST:PORT, or several with commas; " +
	"TOKEN@ or USER:PASSWORD@ may stand before HOST, with punctuation in them percent-encoded")

// ParseServer reads a list of URLs. The login is the last that they hold, or else
// that in the variables NATS_TOKEN, or NATS_USER and NATS_PASSWORD.
func ParseServer(list string) (Server, error) {
	s := Server{token: os.Getenv("NATS_TOKEN"), user: os.Getenv("NATS_USER"), password: os.Getenv("NATS_PASSWORD")}
	if !strings.Contains(list, "://") {
		list = "nats://" + list
	}
	for text := range strings.SplitSeq(list, ",") {
		u, err := url.Parse(strings.TrimSuffix(strings.TrimSpace(text), "/"))
		if err != nil || u.Scheme != "nats" && u.Scheme != "tls" || u.Hostname() == "" || u.Path+u.RawQuery+u.Fragment != "" {
			return Server{}, errAddress
		}
		port := u.Port()
		if port == "" {
			port = strconv.Itoa(nats.DefaultPort)
		} else if n, err := strconv.ParseUint(port, 10, 16); err != nil || n == 0 {
			return Server{}, errAddress
		}
		s.urls = append(s.urls, u.Scheme+"://"+net.JoinHostPort(u.Hostname(), port))
		if password, ok := u.User.Password(); ok {
			s.token, s.user, s.password = "", u.User.Username(), password
		} else if u.User != nil {
			s.token, s.user, s.password = u.User.Username(), "", ""
		}
	}
	return s, nil
}

func (s Server) String() string { return strings.Join(s.urls, ",") }

// login returns the options for authentication and TLS.
func (s Server) login() ([]nats.Option, error) {
	options := []nats.Option{nats.Token(s.token), nats.UserInfo(s.user, s.password)}
	if s.Credentials != "" {
		content, err := os.ReadFile(s.Credentials)
		if err != nil {
			return nil, fmt.Errorf("--cluster-creds: %w", err)
		}
		// The client would send any other file to the server as if it were the JWT.
		if !strings.Contains(string(content), "BEGIN NATS USER JWT") {
			return nil, fmt.Errorf("--cluster-creds: %s is not a NATS credentials file, which holds a user's JWT and seed",
				s.Credentials)
		}
		options = append(options, nats.UserCredentials(s.Credentials))
	}
	if s.CA != "" {
		options = append(options, blame("--cluster-ca", nats.RootCAs(s.CA)))
	}
	if s.Cert != "" {
		options = append(options, blame("--cluster-cert and --cluster-key", nats.ClientCert(s.Cert, s.Key)))
	}
	return options, nil
}

// A flagError is the fault of a file that a flag names, not of the server.
type flagError struct{ error }

func blame(flag string, option nats.Option) nats.Option {
	return func(o *nats.Options) error {
		if err := option(o); err != nil {
			return flagError{fmt.Errorf("%s: %w", flag, err)}
		}
		return nil
	}
}

// explain adds the cure to a failure to connect.
func (s Server) explain(err error) error {
	cure := "check the address, and that 'nats-server -js' runs there"
	switch text := strings.ToLower(err.Error()); {
	case errors.As(err, new(flagError)):
		return err
	case strings.Contains(text, "authorization") || strings.Contains(text, "authentication"):
		cure = "check the token, the user and password, or --cluster-creds"
	case errors.As(err, new(x509.UnknownAuthorityError)):
		cure = "give the certificate of the server's authority with --cluster-ca"
	case errors.As(err, new(*tls.CertificateVerificationError)):
		cure = "the server's certificate must be valid for the host in the address"
	case errors.Is(err, nats.ErrSecureConnWanted):
		cure = "the server has no TLS; start it with --tls, or use nats:// and no certificate"
	case strings.Contains(text, "tls"):
		cure = "if the server verifies its clients, check --cluster-cert and --cluster-key"
	}
	return fmt.Errorf("cannot connect to %s: %w; %s", s, err, cure)
}
