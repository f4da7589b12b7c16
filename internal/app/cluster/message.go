package cluster

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/samples"
)

// Whatever of a message goes into a subject, an object's name or a file's name
// must match one of these.
var (
	idPattern        = regexp.MustCompile(`^[A-Z2-7]{26,64}$`)
	rolePattern      = regexp.MustCompile(`^[a-z][a-z-]{0,31}$`)
	extensionPattern = regexp.MustCompile(`^\.[A-Za-z0-9]{1,8}$`)
)

// maxFiles bounds a job's inputs, and its outputs.
const maxFiles = 16

func newID() string { return rand.Text() }

// A request asks for one job.
type request struct {
	Batch  string              `json:"batch"`
	ID     string              `json:"id"`
	Spec   job.Spec            `json:"spec"`
	Inputs map[job.Role]source `json:"inputs"`
	// Memory is the submitter's estimate, by which a worker can pass the job on
	// without fetching it.
	Memory int64 `json:"memory"`
	// Pending is job.Job's, for one worker.
	Pending int `json:"pending"`
}

// A source is an input: an object or, without one, a sample.
type source struct {
	Object string `json:"object,omitempty"`
	// Name is the sample's, or the file's without its folder. A file's is for the
	// worker's log, and only its extension reaches the disk.
	Name string `json:"name"`
}

// decodeRequest accepts only a request that is safe to act on. A refused one
// still has its Batch and ID, if a reply can be addressed to them.
func decodeRequest(data []byte) (request, error) {
	var r request
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields() // a setting that is passed over would change the result
	err := decoder.Decode(&r)
	if !idPattern.MatchString(r.Batch) || !idPattern.MatchString(r.ID) {
		return request{}, errors.New("it is not a job")
	}
	if err != nil {
		return r, fmt.Errorf("%w; do the worker and the submitter run the same build?", err)
	}
	return r, r.check()
}

func (r request) check() error {
	if _, ok := r.Inputs[job.Input]; !ok || len(r.Inputs) > maxFiles || len(r.Spec.Outputs) > maxFiles {
		return errors.New("it has no input, or too many files")
	}
	if r.Memory < 0 || r.Pending < 0 || r.Spec.MaxPixels < 0 || r.Spec.Sensing.Matrix != nil {
		return errors.New("a setting is out of range")
	}
	for role, s := range r.Inputs {
		sample := s.Object == "" && takesSamples(role) && slices.Contains(samples.Names(), s.Name)
		if !rolePattern.MatchString(string(role)) || !sample && !idPattern.MatchString(s.Object) {
			return fmt.Errorf("its input %q is neither an object nor a sample", role)
		}
	}
	for role := range r.Spec.Outputs {
		if !rolePattern.MatchString(string(role)) {
			return fmt.Errorf("%q is not an output", role)
		}
	}
	for _, part := range r.Spec.Patterns.Parts {
		// A part is appended to a path, and Windows resolves ".." by the text alone.
		if strings.Contains(part, "..") && strings.ContainsAny(part, `/\`) {
			return fmt.Errorf("%q cannot name a variable or a column", part)
		}
	}
	return r.Spec.Recovery.Validate()
}

// takesSamples reports whether "sample:NAME" in that role is not read as a path.
func takesSamples(role job.Role) bool { return role == job.Input || role == job.Reference }

// inputPaths returns where a worker keeps the inputs of a checked request.
func (r request) inputPaths(dir string) map[job.Role]string {
	paths := map[job.Role]string{}
	for role, s := range r.Inputs {
		if s.Object == "" {
			paths[role] = job.SamplePrefix + s.Name
			continue
		}
		extension := filepath.Ext(s.Name)
		if !extensionPattern.MatchString(extension) {
			extension = ".dat"
		}
		paths[role] = filepath.Join(dir, "in-"+string(role)+extension)
	}
	return paths
}

func outputPath(dir string, role job.Role) string { return filepath.Join(dir, "out-"+string(role)) }

// A reply is the end of one try of a job.
type reply struct {
	ID string `json:"id"`
	// Try tells this try's outputs from those of another that ran at the same time.
	Try     string     `json:"try"`
	Outputs []job.Role `json:"outputs,omitempty"`
	Result  job.Result `json:"result"`
	Error   string     `json:"error,omitempty"`
	// Counted says that the job has an object that counts its tries.
	Counted bool `json:"counted,omitempty"`
	// Missing says that the store lacks an input.
	Missing bool `json:"missing,omitempty"`
}

func decodeReply(data []byte) (reply, error) {
	var r reply
	if err := json.Unmarshal(data, &r); err != nil {
		return reply{}, err
	}
	if !idPattern.MatchString(r.ID) || !idPattern.MatchString(r.Try) || len(r.Outputs) > maxFiles {
		return reply{}, errors.New("it is not a reply")
	}
	return r, nil
}

// verdict returns the job's error, or one for a row that lacks a part that such a
// job always has.
func (r reply) verdict(kind job.Kind) error {
	row := r.Result.Row
	switch {
	case r.Error != "":
		return errors.New(r.Error)
	case row.Sampling == nil, row.Error != "", (row.Solution == nil) != (kind == job.Measure),
		(row.Score == nil) != (row.Baseline == nil), kind == job.Run && row.Score == nil:
		return errors.New("the worker sent an incomplete result")
	}
	return nil
}

func (r reply) outputObject(role job.Role) string { return r.Try + "." + string(role) }

func triesObject(id string) string { return id + ".tries" }

// objects returns the names of what the workers have stored for this reply.
func (r reply) objects() []string {
	var names []string
	for _, role := range r.Outputs {
		names = append(names, r.outputObject(role))
	}
	if r.Counted {
		names = append(names, triesObject(r.ID))
	}
	return names
}

// placeholder stands for an input's path in a reply's texts, since each side
// knows only its own paths.
func placeholder(role job.Role) string { return "\x00" + string(role) + "\x00" }

// reword replaces pairs of old and new strings in the reply's texts.
func (r *reply) reword(pairs []string) {
	replacer := strings.NewReplacer(pairs...)
	r.Error = replacer.Replace(r.Error)
	for i, warning := range r.Result.Warnings {
		r.Result.Warnings[i] = replacer.Replace(warning)
	}
}

// A progress message says what share of a job is done, and names the work in hand.
type progress struct {
	ID       string  `json:"id"`
	Fraction float64 `json:"fraction"`
	Stage    string  `json:"stage,omitempty"`
	// Reply is one that the server had no room to store.
	Reply json.RawMessage `json:"reply,omitempty"`
}
