package cluster

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/samples"
)

const someID = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

func encoded(t testing.TB, edit func(*request)) []byte {
	r := request{
		Batch: someID, ID: someID,
		Spec:   job.Spec{Kind: job.Run, Outputs: map[job.Role]imgio.Format{job.Output: "png"}},
		Inputs: map[job.Role]source{job.Input: {Name: "camera"}, job.Matrix: {Object: someID, Name: "a.npy"}},
	}
	edit(&r)
	data, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

var badRequests = map[string]func(*request){
	"batch with a wildcard":  func(r *request) { r.Batch = someID + ".>" },
	"id with a new line":     func(r *request) { r.ID += "\n" },
	"no input":               func(r *request) { delete(r.Inputs, job.Input) },
	"path as a sample":       func(r *request) { r.Inputs[job.Input] = source{Name: "../camera"} },
	"sample as a matrix":     func(r *request) { r.Inputs[job.Matrix] = source{Name: "camera"} },
	"path as an object":      func(r *request) { r.Inputs[job.Input] = source{Object: "/data/a.png"} },
	"path as an input role":  func(r *request) { r.Inputs["/../../a"] = source{Object: someID} },
	"path as an output role": func(r *request) { r.Spec.Outputs["/../../a"] = "png" },
	"path as a variable":     func(r *request) { r.Spec.Patterns.Parts = map[job.Role]string{job.Matrix: `\..\..\a`} },
	"negative memory":        func(r *request) { r.Memory = -1 },
	"negative shifts":        func(r *request) { r.Spec.Recovery.Shifts = -1 },
}

func TestOnlySoundRequestsAreAccepted(t *testing.T) {
	good := encoded(t, func(*request) {})
	if _, err := decodeRequest(good); err != nil {
		t.Fatal(err)
	}
	for name, edit := range badRequests {
		if _, err := decodeRequest(encoded(t, edit)); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
	r, err := decodeRequest(bytes.Replace(good, []byte(`"grey"`), []byte(`"sharpen"`), 1))
	if r.ID != someID || err == nil || !strings.Contains(err.Error(), "same build") {
		t.Errorf("an unknown setting: job %q, %v", r.ID, err)
	}
}

func FuzzRequest(f *testing.F) {
	for _, edit := range badRequests {
		f.Add(encoded(f, edit))
	}
	for _, name := range []string{"a.png", "../../a.png", `a.\..\b`, "a.png:b", ".."} {
		f.Add(encoded(f, func(r *request) { r.Inputs[job.Input] = source{Object: someID, Name: name} }))
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, data []byte) {
		r, err := decodeRequest(data)
		if strings.ContainsAny(r.Batch+r.ID, ".*> \r\n") {
			t.Fatalf("%q or %q would change a subject", r.Batch, r.ID)
		}
		if err != nil {
			return
		}
		var paths []string
		inputs := r.inputPaths(dir)
		for role, path := range inputs {
			if name, ok := job.SampleName(path); !ok || !takesSamples(role) || !slices.Contains(samples.Names(), name) {
				paths = append(paths, path)
			}
		}
		for role := range r.Spec.Outputs {
			paths = append(paths, outputPath(dir, role))
		}
		for _, path := range paths {
			if filepath.Dir(path) != dir || strings.ContainsAny(filepath.Base(path), `\:`) {
				t.Fatalf("%q is outside the job's folder", path)
			}
		}
		if need, _ := (job.Job{Spec: r.Spec, Inputs: inputs}).Memory(); need <= 0 {
			t.Fatalf("the job would reserve %d bytes", need)
		}
	})
}

func FuzzReply(f *testing.F) {
	for _, row := range []string{
		`{}`, `{"width":1,"method":"tv","psnr":null}`, `{"width":1,"method":"tv","psnr":1,"psnr_linear":2}`,
	} {
		f.Add(fmt.Appendf(nil, `{"id":%q,"try":%[1]q,"outputs":["../a"],`+
			`"result":{"row":%s,"warnings":["\u0000input\u0000"]}}`, someID, row))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		r, err := decodeReply(data)
		if err != nil {
			return
		}
		r.reword([]string{placeholder(job.Input), "a.png"})
		if row := r.Result.Row; r.verdict(job.Run) == nil && (row.Sampling == nil ||
			row.Solution == nil || row.Score == nil || row.Baseline == nil) {
			t.Fatalf("accepted %+v", row)
		}
	})
}

func TestAddressesLoseTheirSecrets(t *testing.T) {
	t.Setenv("NATS_TOKEN", "ambient")
	t.Setenv("NATS_USER", "")
	t.Setenv("NATS_PASSWORD", "")
	for text, want := range map[string]string{
		"host":                           "nats://host:4222 ambient  ",
		"tls://[::1]:7/":                 "tls://[::1]:7 ambient  ",
		"nats://secret@host:1":           "nats://host:1 secret  ",
		"me:se%2Fcret@host:1":            "nats://host:1  me se/cret",
		"nats://me:secret@a, nats://b:2": "nats://a:4222,nats://b:2  me secret",
	} {
		s, err := ParseServer(text)
		if got := fmt.Sprintf("%v %s %s %s", s, s.token, s.user, s.password); err != nil || got != want {
			t.Errorf("%s: got %q (%v), want %q", text, got, err, want)
		}
	}
	for _, text := range []string{
		"", "nats://", "http://secret@host", "nats://me:secret@host:port", "nats://host:99999", "nats://secret,x@host",
		"nats://me:1/secret@host", "nats://secret#x@host", "nats://secret?x@host", "nats://me:secret%zz@host",
	} {
		if _, err := ParseServer(text); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func FuzzParseServer(f *testing.F) {
	f.Add("nats://me:", "@host:4222")
	f.Add("", "@a,tls://b")
	f.Fuzz(func(t *testing.T, before, after string) {
		const secret = "0pen5esame"
		if strings.Contains(before+after, secret) {
			t.Skip()
		}
		if s, err := ParseServer(before + secret + "@" + after); strings.Contains(fmt.Sprint(s, err), secret) {
			t.Fatal(s, err)
		}
	})
}

func TestIntakeFollowsCoresAndMemory(t *testing.T) {
	in := newIntake(2, 100)
	for _, step := range []struct {
		name string
		do   func()
		room bool
	}{
		{"both cores busy", func() { in.enter("a", 10); in.enter("b", 10) }, true},
		{"one job fetched ahead", func() { in.enter("c", 10) }, false},
		{"that one handed back", func() { in.vacate("c", true); in.leave("c") }, false},
		{"one sending its outputs", func() { in.vacate("a", false) }, true},
		{"one waiting for memory", func() { in.enter("d", 95) }, false},
		{"memory free again", func() { in.leave("b") }, true},
	} {
		if step.do(); in.hasRoom() != step.room {
			t.Fatalf("%s: room is %v", step.name, !step.room)
		}
	}
	if in.enter("a", 10) {
		t.Error("a job in hand was taken again")
	}
}

func TestOnlyTheFoldersOfDeadWorkersAreRemoved(t *testing.T) {
	parent := t.TempDir()
	open := func() *scratch {
		s, err := newScratch(parent)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(s.close)
		return s
	}
	living, dead, foreign := open(), open(), filepath.Join(parent, scratchPrefix+"notes")
	_, _ = dead.lock.Close(), os.Mkdir(foreign, 0o700)
	stays := map[string]bool{living.dir: true, dead.dir: false, foreign: true}
	for dir := range stays {
		_ = os.Chtimes(dir, time.Time{}, time.Now().Add(-time.Hour))
	}
	open()
	for dir, want := range stays {
		if _, err := os.Stat(dir); (err == nil) != want {
			t.Errorf("%s: %v", dir, err)
		}
	}
}
