package speed

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"time"
)

const module = "github.com/parnes-cs/parnes"

// An outcome is what a finished process left.
type outcome struct {
	stdout []byte
	took   time.Duration
	state  *os.ProcessState
}

// execute runs a program with some more environment variables.
func (b *bench) execute(env []string, program string, args ...string) (outcome, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(b.ctx, program, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), &stderr
	start := time.Now()
	stdout, err := cmd.Output()
	out := outcome{stdout, time.Since(start), cmd.ProcessState}
	if b.cpu && out.state != nil {
		out.took = out.state.UserTime() + out.state.SystemTime()
	}
	if err != nil {
		return out, fmt.Errorf("%s: %w %s", program, err, bytes.TrimSpace(stderr.Bytes()))
	}
	return out, nil
}

// threads returns the settings that hold Go, OpenMP and BLAS to n threads.
func threads(n int) []string {
	count := strconv.Itoa(n)
	return []string{"GOMAXPROCS=" + count, "OMP_NUM_THREADS=" + count, "OPENBLAS_NUM_THREADS=" + count}
}

func (b *bench) path(name string) string { return filepath.Join(b.dir, name) }

// parnes runs the checkout's command on the given number of cores.
func (b *bench) parnes(cores int, args ...string) (outcome, error) {
	binary := executable(b.path("parnes"))
	if b.built.Do(func() { b.buildErr = b.build(".", binary) }); b.buildErr != nil {
		return outcome{}, fmt.Errorf("building parnes, which needs a checkout as the working folder: %w", b.buildErr)
	}
	return b.runBinary(binary, cores, args)
}

// build compiles the command in a source folder, without cgo as in a release.
func (b *bench) build(source, binary string) error {
	_, err := b.execute([]string{"CGO_ENABLED=0"}, "go", "build", "-C", source, "-o", binary, module+"/cmd/parnes")
	return err
}

func executable(name string) string {
	if runtime.GOOS == "windows" {
		return name + ".exe"
	}
	return name
}

func (b *bench) runBinary(binary string, cores int, args []string) (outcome, error) {
	return b.execute(threads(cores), binary, append(slices.Clip(args), "--quiet", "--jobs", strconv.Itoa(cores))...)
}

// command returns the trial that is one whole process of parnes.
func (b *bench) command(cores int, args ...string) trial {
	return func() (time.Duration, error) {
		out, err := b.parnes(cores, args...)
		return out.took, err
	}
}

// pureGo repeats the comparison with Go libraries in a process that sees no AVX2.
func (b *bench) pureGo() error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	args := []string{"--rows", "libraries", "--json", "--time", b.budget.String()}
	out, err := b.execute([]string{"GODEBUG=cpu.avx2=off"}, self, args...)
	if err != nil {
		return err
	}
	for line := range bytes.Lines(out.stdout) {
		var r row
		if err := json.Unmarshal(line, &r); err != nil {
			return err
		}
		b.table.add(r)
	}
	return nil
}

// scipyScript prints the least time, in nanoseconds, of a 512×512 DCT.
const scipyScript = `
import timeit, numpy, scipy.fft
x = numpy.random.default_rng(1).normal(size=(512, 512))
print(round(1e9 * min(timeit.repeat(lambda: scipy.fft.dctn(x, norm="ortho"), number=1, repeat=50))))
`

func (b *bench) besideSciPy() error {
	scipy := func() (time.Duration, error) {
		out, err := b.execute(threads(1), b.python, "-c", scipyScript)
		if err != nil {
			return 0, fmt.Errorf("install python3-scipy or set --python: %w", err)
		}
		return time.ParseDuration(string(bytes.TrimSpace(out.stdout)) + "ns")
	}
	ours := b.command(1, "run", "sample:camera", "--shifts", "1")
	times, err := b.race(ours, ours, ours, scipy) // a turn of SciPy's is many calls
	if err != nil {
		return err
	}
	name := "`run sample:camera --shifts 1`, whole process, in SciPy 512×512 `dctn` calls"
	b.table.add(ratio(name, min(times[0], times[1], times[2]), times[3]))
	return nil
}
