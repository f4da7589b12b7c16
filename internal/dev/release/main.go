// Command release builds the static archives and the Python wheels of a release, with their checksums.
// Run it from the root of a checkout:
//
//	go run ./internal/dev/release -version v1.0.0
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	"github.com/parnes-cs/parnes/internal/format/atomicfile"
)

const allTargets = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"

// versionPattern keeps the version safe in a file name and in linker flags.
var versionPattern = regexp.MustCompile(`^[0-9A-Za-z][0-9A-Za-z.+-]*$`)

func main() {
	log.SetFlags(0)
	version := flag.String("version", "", "the version to stamp (default: what git describe says)")
	targets := flag.String("targets", allTargets, "the systems to build for")
	out := flag.String("o", "dist", "the folder to write to")
	onlyWheel := flag.Bool("wheel", false, "build only the wheel for this machine, as pip does from a checkout")
	flag.Parse()
	if err := release(*version, strings.Split(*targets, ","), *out, *onlyWheel); err != nil {
		log.Fatal("release: ", err)
	}
}

func release(version string, targets []string, out string, onlyWheel bool) error {
	if version == "" {
		described, err := output(nil, "git", "describe", "--tags", "--always", "--dirty")
		if err != nil {
			return fmt.Errorf("%w; give -version", err)
		}
		version = strings.TrimSpace(string(described))
	}
	if !versionPattern.MatchString(version) {
		return fmt.Errorf("-version %q may hold only letters, digits, dots, plus and minus", version)
	}
	stage, err := os.MkdirTemp("", "parnes-release")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(stage) }()
	if err := os.MkdirAll(out, 0o755); err != nil {
		return err
	}
	var extras []file
	if onlyWheel {
		targets = []string{runtime.GOOS + "/" + runtime.GOARCH}
	} else if extras, err = extraFiles(); err != nil {
		return err
	}

	var sums strings.Builder
	for _, target := range targets {
		program, err := build(stage, version, target)
		if err != nil {
			return err
		}
		python, err := wheel(".", version, target, program)
		if err != nil {
			return err
		}
		if onlyWheel {
			return save(python, out, io.Discard)
		}
		bundles := []bundle{archiveOf(version, target, program, extras)}
		if platformTags[target] != nil {
			bundles = append(bundles, python)
		}
		for _, b := range bundles {
			if err := save(b, out, &sums); err != nil {
				return err
			}
		}
	}
	return atomicfile.Write(filepath.Join(out, "SHA256SUMS"), func(w io.Writer) error {
		_, err := io.WriteString(w, sums.String())
		return err
	})
}

// save writes a bundle into a folder, prints its path, and adds its checksum to sums.
func save(b bundle, folder string, sums io.Writer) error {
	hash, path := sha256.New(), filepath.Join(folder, b.name)
	if err := atomicfile.Write(path, func(w io.Writer) error { return b.write(io.MultiWriter(w, hash)) }); err != nil {
		return err
	}
	fmt.Println(path)
	_, err := fmt.Fprintf(sums, "%x  %s\n", hash.Sum(nil), b.name)
	return err
}
