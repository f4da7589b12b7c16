package batch

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// An OverwriteError says that an output is an input, perhaps by another name.
type OverwriteError struct{ Output, Input string }

func (e *OverwriteError) Error() string {
	return fmt.Sprintf("the output %s would overwrite the input %s; choose another place for it", e.Output, e.Input)
}

// guard checks every output that exists already, and the named files of the
// output folder, against every input.
func (p *Plan) guard(names ...string) error {
	if !IsFolder(p.dir) {
		return nil
	}
	inputs := fileSet{}
	var previous Task
	for task := range p.Tasks {
		for role, path := range task.Inputs {
			if path != previous.Inputs[role] {
				inputs.add(path)
			}
		}
		previous = task
	}
	for _, name := range names {
		if err := inputs.refuse(filepath.Join(p.dir, name)); err != nil {
			return err
		}
	}
	for task := range p.Tasks {
		for _, path := range task.Outputs {
			if err := inputs.refuse(path); err != nil {
				return err
			}
		}
	}
	return nil
}

// A fileSet finds files by identity, whatever links lead to them. Identities
// can only be compared in pairs, so files are first sorted by size and time.
type fileSet map[likeness][]string

type likeness struct{ size, modified int64 }

func likenessOf(info fs.FileInfo) likeness { return likeness{info.Size(), info.ModTime().UnixNano()} }

func (s fileSet) add(path string) {
	if info, err := os.Stat(path); err == nil {
		s[likenessOf(info)] = append(s[likenessOf(info)], path)
	}
}

func (s fileSet) refuse(output string) error {
	info, err := os.Stat(output)
	if err != nil {
		return nil //nolint:nilerr // what does not exist is no input
	}
	for _, input := range s[likenessOf(info)] {
		if other, err := os.Stat(input); err == nil && os.SameFile(info, other) {
			return &OverwriteError{output, input}
		}
	}
	return nil
}
