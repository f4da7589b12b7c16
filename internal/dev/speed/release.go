package speed

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/parnes-cs/parnes/imgio"
)

// lastRelease is the commit beside which the checkout is timed.
const lastRelease = "752b53c"

// released runs the last release as parnes runs the checkout. Its binary is built
// once, from the checkout's history, and kept in the user's cache.
func (b *bench) released(cores int, args ...string) (outcome, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return outcome{}, err
	}
	binary := executable(filepath.Join(cache, "parnes-speedbench", lastRelease))
	if _, err := os.Stat(binary); err != nil {
		if err := b.buildRelease(binary); err != nil {
			return outcome{}, fmt.Errorf("building release %s, which needs a clone as the working folder: %w", lastRelease, err)
		}
	}
	return b.runBinary(binary, cores, args)
}

func (b *bench) buildRelease(binary string) error {
	source := b.path("release")
	top, err := b.execute(nil, "git", "rev-parse", "--show-toplevel")
	if err != nil {
		return err
	}
	if _, err := b.execute(nil, "git", "clone", "--no-checkout", string(bytes.TrimSpace(top.stdout)), source); err != nil {
		return err
	}
	if _, err := b.execute(nil, "git", "-C", source, "checkout", lastRelease); err != nil {
		return err
	}
	return b.build(source, binary)
}

// images returns the files of the set on which whole methods are timed.
func (b *bench) images() ([]string, error) {
	paths, _ := filepath.Glob(filepath.Join(b.set11, "*"))
	if paths = slices.DeleteFunc(paths, func(p string) bool { return !imgio.HasImageExtension(p) }); len(paths) == 0 {
		return nil, fmt.Errorf("no images in %s; name a folder with --set11", b.set11)
	}
	return paths, nil
}

func (b *bench) setName() string { return filepath.Base(b.set11) + " at 25%" }

// setBesideRelease returns the group that times a method on the set.
func setBesideRelease(method string) func(*bench) error {
	return func(b *bench) error {
		if _, err := b.images(); err != nil {
			return err
		}
		var psnr [2]float64
		args := []string{"run", b.set11, "--method", method, "-o", b.path("set")}
		times, err := b.race(b.scored(&psnr[0], b.parnes, args), b.scored(&psnr[1], b.released, args))
		if err != nil {
			return err
		}
		name := fmt.Sprintf("%s, `%s`, over release %s", b.setName(), method, lastRelease)
		b.table.add(ratio(name, times[0], times[1]).with("%.2f dB / %.2f dB", psnr[0], psnr[1]))
		return nil
	}
}

// scored returns the trial that is one process on one core, and sets psnr to the mean over
// its images. The last argument names the output, which is removed lest a batch resume.
func (b *bench) scored(psnr *float64, run func(int, ...string) (outcome, error), args []string) trial {
	return func() (time.Duration, error) {
		if err := os.RemoveAll(args[len(args)-1]); err != nil {
			return 0, err
		}
		out, err := run(1, append(slices.Clip(args), "--json")...)
		if err != nil {
			return 0, err
		}
		var sum, count float64
		for line := range bytes.Lines(out.stdout) {
			var result struct{ PSNR float64 }
			if err := json.Unmarshal(line, &result); err != nil {
				return 0, err
			}
			sum, count = sum+result.PSNR, count+1
		}
		*psnr = sum / count
		return out.took, nil
	}
}
