package main

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// platformTags names each target as pip does. A static program suits every Linux.
var platformTags = map[string][]string{
	"linux/amd64":   {"manylinux2014_x86_64", "musllinux_1_1_x86_64"},
	"linux/arm64":   {"manylinux2014_aarch64", "musllinux_1_1_aarch64"},
	"darwin/amd64":  {"macosx_12_0_x86_64"},
	"darwin/arm64":  {"macosx_12_0_arm64"},
	"windows/amd64": {"win_amd64"},
	"windows/arm64": {"win_arm64"},
}

const (
	pythonTag   = "py3-none-"
	entryPoints = "[console_scripts]\nparnes = parnes.__main__:main\n"
)

// wheel returns the Python package in the checkout at root, with the program for a target.
func wheel(root, version, target string, program file) (bundle, error) {
	tags := platformTags[target]
	if tags == nil { // right for the machine that built it, which is all that pip needs of a checkout
		tags = []string{"any"}
	}
	version = pythonVersion(version)
	b := bundle{name: fmt.Sprintf("parnes-%s-%s%s.whl", version, pythonTag, strings.Join(tags, "."))}
	program.name = "parnes/bin/" + program.name
	b.files = []file{program}

	modules, err := filepath.Glob(filepath.Join(root, "python/parnes/*.py"))
	if err != nil {
		return b, err
	}
	read := func(path string) string {
		content, readErr := os.ReadFile(filepath.Join(root, path))
		if readErr != nil {
			err = fmt.Errorf("%w; run this from the root of the checkout", readErr)
		}
		return string(content)
	}
	add := func(name, content string) { b.files = append(b.files, file{name, 0o644, []byte(content)}) }
	for _, path := range append(modules, "py.typed") {
		add("parnes/"+filepath.Base(path), read("python/parnes/"+filepath.Base(path)))
	}
	info := fmt.Sprintf("parnes-%s.dist-info/", version)
	add(info+"METADATA", strings.Replace(read("python/METADATA"), "VERSION", version, 1)+"\n"+read("docs/python.md"))
	add(info+"WHEEL", "Wheel-Version: 1.0\nGenerator: parnes\nRoot-Is-Purelib: false\nTag: "+
		pythonTag+strings.Join(tags, "\nTag: "+pythonTag)+"\n")
	add(info+"entry_points.txt", entryPoints)
	add(info+"LICENSE", read("LICENSE"))
	add(info+"CREDITS.md", read("samples/photos/CREDITS.md"))
	add(info+"RECORD", record(b.files)+info+"RECORD,,\n")
	return b, err
}

// record lists files with their hashes and sizes, as a wheel must.
func record(files []file) string {
	var lines strings.Builder
	for _, f := range files {
		hash := sha256.Sum256(f.content)
		fmt.Fprintf(&lines, "%s,sha256=%s,%d\n", f.name, base64.RawURLEncoding.EncodeToString(hash[:]), len(f.content))
	}
	return lines.String()
}

var (
	releasePattern = regexp.MustCompile(`^v?(\d+(?:\.\d+)+)(?:-(rc|alpha|beta)\.?(\d+))?(?:[-+](.*))?$`)
	wordPattern    = regexp.MustCompile(`[0-9a-z]+`)
)

// pythonVersion spells a version as PEP 440 demands. What that has no place for becomes a local version.
func pythonVersion(version string) string {
	public, rest := "0", strings.ToLower(version)
	if m := releasePattern.FindStringSubmatch(rest); m != nil {
		public, rest = m[1]+map[string]string{"rc": "rc", "alpha": "a", "beta": "b"}[m[2]]+m[3], m[4]
	}
	if words := wordPattern.FindAllString(rest, -1); words != nil {
		return public + "+" + strings.Join(words, ".")
	}
	return public
}
