package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const (
	command         = "./cmd/parnes"
	versionVariable = "github.com/parnes-cs/parnes/internal/app/cli.stamp"
)

// build compiles the command for a target such as linux/amd64.
func build(stage, version, target string) (file, error) {
	goos, goarch, ok := strings.Cut(target, "/")
	if !ok {
		return file{}, fmt.Errorf("-targets has %q, which is not of the form linux/amd64", target)
	}
	program := "parnes"
	if goos == "windows" {
		program += ".exe"
	}
	path := filepath.Join(stage, program)
	if _, err := output([]string{"CGO_ENABLED=0", "GOOS=" + goos, "GOARCH=" + goarch},
		"go", "build", "-trimpath", "-ldflags", "-s -w -X "+versionVariable+"="+version, "-o", path, command); err != nil {
		return file{}, err
	}
	binary, err := os.ReadFile(path)
	return file{name: program, mode: 0o755, content: binary}, err
}

// extraFiles returns what every archive holds beside the program: the manual,
// the licence, the samples' credits and the shell completions.
func extraFiles() ([]file, error) {
	paths, err := filepath.Glob("docs/*.*")
	if err != nil {
		return nil, err
	}
	var files []file
	for _, path := range append(paths, "README.md", "LICENSE", "samples/photos/CREDITS.md") {
		content, err := os.ReadFile(path)
		if err != nil {
			return nil, fmt.Errorf("%w; run this from the root of the checkout", err)
		}
		files = append(files, file{name: filepath.ToSlash(path), mode: 0o644, content: content})
	}
	for _, c := range []struct{ shell, name string }{
		{"bash", "parnes.bash"}, {"zsh", "_parnes"}, {"fish", "parnes.fish"}, {"powershell", "parnes.ps1"},
	} {
		script, err := output([]string{"CGO_ENABLED=0"}, "go", "run", "-trimpath", command, "completion", c.shell)
		if err != nil {
			return nil, err
		}
		files = append(files, file{name: "completions/" + c.name, mode: 0o644, content: script})
	}
	return files, nil
}

// output runs a program with additions to the environment, and returns what it prints.
func output(env []string, program string, args ...string) ([]byte, error) {
	cmd := exec.Command(program, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), os.Stderr
	text, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", cmd, err)
	}
	return text, nil
}
