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
	Key     digest              `json:"key"`
	Result  job.Result          `json:"result"`
	Outputs map[job.Role]digest `json:"outputs,omitempty"`
}

// A journal is an append-only file of records, a line each: a CRC-32, a space
// and JSON. It is never synced, because no record is believed until the outputs
// it names are checked: a lost or damaged line only costs that task again.
type journal struct {
	file *os.File
	// earlier locates the records of earlier runs, which stay on disk.
	earlier map[digest]extent

	mu  sync.Mutex
	end int64
}

type extent struct{ offset, length int64 }

func openJournal(path string) (*journal, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	j := &journal{file: file, earlier: map[digest]extent{}}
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
		if r, ok := parseRecord(line); ok {
			j.earlier[r.Key] = extent{j.end, int64(len(line))}
		}
		j.end += int64(len(line))
	}
}

func checksum(body []byte) string { return fmt.Sprintf("%08x", crc32.ChecksumIEEE(body)) }

func parseRecord(line []byte) (r record, ok bool) {
	sum, body, _ := bytes.Cut(bytes.TrimSuffix(line, []byte("\n")), []byte(" "))
	ok = string(sum) == checksum(body) && json.Unmarshal(body, &r) == nil && r.Result.Row.Sampling != nil
	return r, ok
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

func (j *journal) add(r record) error {
	body, err := json.Marshal(r)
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
