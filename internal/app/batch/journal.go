package batch

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"hash/crc32"
	"io"
	"os"
	"slices"
	"sync"

	"github.com/parnes-cs/parnes/internal/app/job"
)

// A digest is the first half of a SHA-256 sum.
type digest [sha256.Size / 2]byte

func sumOf(h hash.Hash) digest { return digest(h.Sum(nil)) }

func (d digest) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, d[:]), nil }

func (d *digest) UnmarshalText(text []byte) error {
	if len(text) != hex.EncodedLen(len(d)) {
		return errors.New("a digest of the wrong length")
	}
	_, err := hex.Decode(d[:], text)
	return err
}

// A record says that the task with a fingerprint gave a result and outputs.
type record struct {
	Key digest `json:"key"`
	// Version is that of the program. The first release recorded none.
	Version string              `json:"version,omitempty"`
	Result  job.Result          `json:"result"`
	Outputs map[job.Role]digest `json:"outputs,omitempty"`
}

// A claim says that parnes was about to put a file with this sum in the folder.
type claim struct {
	Sum digest `json:"wrote"`
	// Summary is the file's name, if it is one of summaryFiles.
	Summary string `json:"summary,omitempty"`
}

// A journal is an append-only file of records and claims, a line each: a CRC-32, a
// space and JSON. It is never synced, because no record is believed until the
// outputs it names are checked: a lost or damaged line only costs that task again.
type journal struct {
	file *os.File
	// earlier locates the records of earlier runs, which stay on disk.
	earlier        map[digest]extent
	hasUnversioned bool
	summaries      map[string]bool // the names in earlier runs' claims

	mu      sync.Mutex
	end     int64
	written map[digest]bool // the sums in all claims and records
}

type extent struct{ offset, length int64 }

func openJournal(path string) (*journal, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	j := &journal{file: file, earlier: map[digest]extent{}, summaries: map[string]bool{}, written: map[digest]bool{}}
	if err := j.load(); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return j, nil
}

// load indexes the sound lines and cuts off an unfinished last one.
func (j *journal) load() error {
	lines := bufio.NewReader(j.file)
	for {
		line, err := lines.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return j.file.Truncate(j.end)
		} else if err != nil {
			return err
		}
		if c, ok := parseLine[claim](line); ok && c.Sum != (digest{}) {
			j.written[c.Sum], j.summaries[c.Summary] = true, true
		} else if r, ok := parseRecord(line); ok {
			j.earlier[r.Key] = extent{j.end, int64(len(line))}
			j.hasUnversioned = j.hasUnversioned || r.Version == ""
			for _, sum := range r.Outputs {
				j.written[sum] = true
			}
		}
		j.end += int64(len(line))
	}
}

func checksum(body []byte) string { return fmt.Sprintf("%08x", crc32.ChecksumIEEE(body)) }

func parseLine[T record | claim](line []byte) (entry T, ok bool) {
	sum, body, _ := bytes.Cut(bytes.TrimSuffix(line, []byte("\n")), []byte(" "))
	ok = string(sum) == checksum(body) && json.Unmarshal(body, &entry) == nil
	return entry, ok
}

func parseRecord(line []byte) (record, bool) {
	r, ok := parseLine[record](line)
	return r, ok && r.Result.Row.Sampling != nil
}

// inPlace reports whether the journal's path still leads to it.
func (j *journal) inPlace() bool {
	open, err := j.file.Stat()
	if err != nil {
		return false
	}
	named, err := os.Stat(j.file.Name())
	return err == nil && os.SameFile(open, named)
}

// wrote reports whether parnes has put a file with this sum in the folder.
func (j *journal) wrote(sum digest) bool {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.written[sum]
}

// claim records the sum of a file of that name.
func (j *journal) claim(sum digest, name string) error {
	c := claim{Sum: sum}
	if slices.Contains(summaryFiles(), name) {
		c.Summary = name
	}
	j.mu.Lock()
	known := j.written[sum]
	j.written[sum] = true
	j.mu.Unlock()
	if known { // so a rerun with nothing to do adds nothing
		return nil
	}
	return j.append(json.Marshal(c))
}

// find returns the latest record that an earlier run made for a key.
func (j *journal) find(key digest) (record, bool) {
	at, ok := j.earlier[key]
	if !ok {
		return record{}, false
	}
	line := make([]byte, at.length)
	if _, err := j.file.ReadAt(line, at.offset); err != nil {
		return record{}, false
	}
	return parseRecord(line)
}

func (j *journal) add(r record) error { return j.append(json.Marshal(r)) }

func (j *journal) append(body []byte, err error) error {
	if err != nil {
		return err
	}
	line := fmt.Appendf(nil, "%s %s\n", checksum(body), body)
	j.mu.Lock()
	defer j.mu.Unlock()
	if _, err := j.file.WriteAt(line, j.end); err != nil {
		return job.FatalError{Err: explainFullDisk(fmt.Errorf("cannot record finished work: %w", err))}
	}
	j.end += int64(len(line))
	return nil
}
