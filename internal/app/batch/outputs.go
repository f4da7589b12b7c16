package batch

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash"
	"io"
	"syscall"

	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/internal/format/atomicfile"
)

// outputs commits the files of one task. The task alone decides where they go:
// an executor only names a role.
type outputs struct {
	paths  map[job.Role]string
	folder *Folder // may be nil
	sums   map[job.Role]digest
}

// prepare finds an output that cannot be written, before the work is done.
func (o *outputs) prepare() error {
	for _, path := range o.paths {
		if o.folder != nil {
			if err := o.folder.prepare(path); err != nil {
				return err
			}
		}
		if err := atomicfile.CheckWritable(path); err != nil {
			return err
		}
	}
	return nil
}

func (o *outputs) writer(ctx context.Context) func(job.Role, func(io.Writer) error) error {
	o.sums = map[job.Role]digest{}
	return func(role job.Role, content func(io.Writer) error) error {
		path, ok := o.paths[role]
		if !ok {
			return fmt.Errorf("the job made an output %q that was not asked for", role)
		}
		sum := sha256.New()
		err := atomicfile.Write(path, func(file io.Writer) error { return content(summingWriter{ctx, file, sum}) })
		if err == nil {
			o.sums[role] = sumOf(sum)
		}
		return err
	}
}

// A summingWriter hashes what it writes, and fails once its context has ended,
// so that an interrupt need not wait for a large picture to be encoded.
type summingWriter struct {
	ctx  context.Context
	file io.Writer
	sum  hash.Hash
}

func (w summingWriter) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	w.sum.Write(p)
	return w.file.Write(p)
}

func diskFull(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT)
}

// explainFullDisk adds the cure to an error that a full disk caused.
func explainFullDisk(err error) error {
	if !diskFull(err) {
		return err
	}
	return fmt.Errorf("%w; free some space and run the same command again to go on from here", err)
}
