package batch

import (
	"fmt"
	"path"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// outputNames gives each source an output name that no other has. A name is the
// source's with the extension replaced. Sources that differ only in extension
// keep it: a.png and a.jpg become a.png and a.jpg.png. Any clash still left is
// numbered: a~2.png.
func outputNames(sources []Source, extension func(i int) string) []string {
	stems := make(map[string]int, len(sources))
	taken := make(map[string]bool, len(sources))
	for _, s := range sources {
		stems[folded(stem(s.Name))]++
		for dir := path.Dir(s.Name); dir != path.Dir(dir); dir = path.Dir(dir) {
			taken[folded(dir)] = true
		}
	}
	repeats := map[string]int{}
	names := make([]string, len(sources))
	for i, s := range sources {
		base, ext := stem(s.Name), extension(i)
		if stems[folded(base)] > 1 {
			base = s.Name
		}
		base = strings.TrimSuffix(base, ext)
		names[i] = base + ext
		for key := folded(names[i]); taken[folded(names[i])]; {
			repeats[key]++
			names[i] = fmt.Sprintf("%s~%d%s", base, repeats[key]+1, ext)
		}
		taken[folded(names[i])] = true
	}
	return names
}

func stem(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }

// folded is equal for names that macOS or Windows would take for one file.
func folded(name string) string { return strings.ToLower(norm.NFC.String(name)) }
