package batch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"syscall"

	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/internal/format/atomicfile"
)

// outputs commits the files of one task. The task alone decides where they go:
// an executor only names a role.
type outputs struct {
	paths map[job.Role]string
	store func(path string, content func(io.Writer) error) (digest, error)
	sums  map[job.Role]digest
}

// checkWritable finds an output that cannot be written, before the work is done.
func (o *outputs) checkWritable() error {
	for _, path := range o.paths {
		if err := atomicfile.CheckWritable(path); err != nil {
			return err
		}
	}
	return nil
}

// write is a job's Write.
func (o *outputs) write(role job.Role, content func(io.Writer) error) (err error) {
	path, ok := o.paths[role]
	if !ok {
		return fmt.Errorf("the job made an output %q that was not asked for", role)
	}
	o.sums[role], err = o.store(path, content)
	return err
}

// An interruptible writer fails once its context has ended, so that an interrupt
// need not wait for a large picture to be encoded.
type interruptible struct {
	ctx  context.Context
	file io.Writer
}

func (w interruptible) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.file.Write(p)
}

// diskFull reports whether an error of that operating system says that there is no room.
func diskFull(err error, system string) bool {
	codes := []syscall.Errno{syscall.ENOSPC, syscall.EDQUOT}
	if system == "windows" { // its calls never return those two
		const handleDiskFull, diskFull, diskQuotaExceeded = 39, 112, 1295
		codes = append(codes, handleDiskFull, diskFull, diskQuotaExceeded)
	}
	return slices.ContainsFunc(codes, func(code syscall.Errno) bool { return errors.Is(err, code) })
}

// explainFullDisk makes an error that a full disk caused fatal, and adds the cure.
func explainFullDisk(err error) error {
	if !diskFull(err, runtime.GOOS) || errors.As(err, new(job.FatalError)) {
		return err
	}
	return job.FatalError{Err: fmt.Errorf("%w; free some space and run the same command again to go on from here", err)}
}
