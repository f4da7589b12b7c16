//go:build unix && !race && !purego

package cluster_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"
)

// certify writes a certificate for loopback that is its own authority, and its key.
func certify(t *testing.T) (cert, key string) {
	public, private, err := ed25519.GenerateKey(nil)
	ok(t, err)
	template := &x509.Certificate{
		NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		IsCA: true, BasicConstraintsValid: true,
	}
	save := func(kind string, der []byte) string {
		path := filepath.Join(t.TempDir(), "file.pem")
		ok(t, os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}), 0o600))
		return path
	}
	return save("CERTIFICATE", must(x509.CreateCertificate(rand.Reader, template, template, public, private))),
		save("PRIVATE KEY", must(x509.MarshalPKCS8PrivateKey(private)))
}

// enrol returns the options of a server with an operator, and the credentials file
// of one of its users.
func enrol(t *testing.T) (opts *server.Options, creds string) {
	operator, user := must(nkeys.CreateOperator()), must(nkeys.CreateUser())
	accounts := &server.MemAccResolver{}
	open := func(storage int64) nkeys.KeyPair {
		key := must(nkeys.CreateAccount())
		claims := jwt.NewAccountClaims(must(key.PublicKey()))
		claims.Limits.DiskStorage = storage
		ok(t, accounts.Store(claims.Subject, must(claims.Encode(operator))))
		return key
	}
	token := must(jwt.NewUserClaims(must(user.PublicKey())).Encode(open(jwt.NoLimit)))
	creds = filepath.Join(t.TempDir(), "user.creds")
	ok(t, os.WriteFile(creds, must(jwt.FormatUserConfig(token, must(user.Seed()))), 0o600))
	return &server.Options{TrustedKeys: []string{must(operator.PublicKey())}, AccountResolver: accounts,
		SystemAccount: must(open(0).PublicKey())}, creds
}

func TestLoginsWorkAndSecretsStayOutOfLogs(t *testing.T) {
	slow(t)
	cert, key := certify(t)
	mutual := must(server.GenTLSConfig(&server.TLSConfigOpts{CertFile: cert, KeyFile: key, CaFile: cert, Verify: true}))
	operated, creds := enrol(t)
	_, otherCreds := enrol(t)
	// In a line, DO stands for the command and HOST for the server.
	for name, c := range map[string]struct {
		opts              *server.Options
		worker, submitter string
		refused           map[string]string
	}{
		"token": {
			&server.Options{Authorization: "secret"}, "DO nats://secret@HOST", "NATS_TOKEN=secret DO HOST",
			map[string]string{"DO nats://secret2@HOST": "check the token", "DO tls://secret@HOST": "the server has no TLS"},
		},
		"password": {
			&server.Options{Username: "me", Password: "secret/1"}, "DO nats://me:secret%2F1@HOST",
			"NATS_USER=me NATS_PASSWORD=secret/1 DO HOST",
			map[string]string{"DO nats://me:secret@HOST": "the user and password"},
		},
		"credentials": {
			operated, "DO HOST --cluster-creds " + creds, "DO HOST --cluster-creds " + creds,
			map[string]string{
				"DO HOST --cluster-creds " + otherCreds: "or --cluster-creds",
				"DO HOST --cluster-creds " + key:        "not a NATS credentials file",
			},
		},
		"TLS": {
			&server.Options{TLSConfig: mutual, TLSVerify: true, TLSTimeout: patience.Seconds()},
			"DO tls://HOST --cluster-ca " + cert + " --cluster-cert " + cert + " --cluster-key " + key,
			"DO nats://HOST --cluster-ca " + cert + " --cluster-cert " + cert + " --cluster-key " + key,
			map[string]string{"DO tls://HOST": "with --cluster-ca", "DO tls://HOST --cluster-ca " + cert: "cannot connect"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			c.opts.JetStream, c.opts.AuthTimeout = true, patience.Seconds()
			h, dir := serve(t, c.opts), crops(t, 1, 16)
			spell := func(line, command string) string {
				return strings.NewReplacer("DO ", command+" --cluster ", "HOST", strings.TrimPrefix(h.url, "nats://")).Replace(line)
			}
			const run = "run in -o out --json"
			all := []*process{
				startWorker(t, spell(c.worker, "worker")), start(t, dir, "parnes", spell(c.submitter, run)).expectExit(t, 0),
			}
			for line, cure := range c.refused {
				p := start(t, dir, "parnes", spell(line, run)).expectExit(t, 1)
				if all = append(all, p); !strings.Contains(p.log.String(), cure) {
					t.Errorf("%s: %s", line, &p.log)
				}
			}
			h.Shutdown()
			all[0].log.await(t, "lost the server")
			for _, p := range all {
				if text := p.out.String() + p.log.String(); strings.Contains(text, "secret") || strings.Contains(text, "eyJ") {
					t.Errorf("a secret in: %s", text)
				}
			}
		})
	}
}
