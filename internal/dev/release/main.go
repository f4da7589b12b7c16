// Command release builds the static archives of a release, with their checksums.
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
	flag.Parse()
	if err := release(*version, strings.Split(*targets, ","), *out); err != nil {
		log.Fatal("release: ", err)
	}
}

func release(version string, targets []string, out string) error {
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
	extras, err := extraFiles()
	if err != nil {
		return err
	}

	var sums strings.Builder
	for _, target := range targets {
		b, err := build(stage, version, target, extras)
		if err != nil {
			return err
		}
		hash := sha256.New()
		path := filepath.Join(out, b.archiveName())
		if err := atomicfile.Write(path, func(w io.Writer) error { return b.write(io.MultiWriter(w, hash)) }); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", hash.Sum(nil), b.archiveName())
		fmt.Println(path)
	}
	return atomicfile.Write(filepath.Join(out, "SHA256SUMS"), func(w io.Writer) error {
		_, err := io.WriteString(w, sums.String())
		return err
	})
}
