package samples

import (
	"embed"
	"fmt"
	"slices"
	"strings"

	"github.com/parnes-cs/parnes/imgio"
)

//go:embed photos/*.png
var photos embed.FS

// Names returns the names of the samples in alphabetical order.
func Names() []string { return []string{"astronaut", "camera", "chelsea", "phantom", "text", "video"} }

// Load returns a new copy of a sample. All have eight bits. The planes of "video" are frames.
func Load(name string) (*imgio.Image, error) {
	if !slices.Contains(Names(), name) {
		return nil, fmt.Errorf("there is no sample %q; the samples are %s", name, strings.Join(Names(), ", "))
	}
	switch name {
	case "phantom":
		return phantom(), nil
	case "video":
		return video()
	}
	return photo(name)
}

func photo(name string) (*imgio.Image, error) {
	f, err := photos.Open("photos/" + name + ".png")
	if err != nil {
		return nil, err
	}
	defer f.Close() //nolint:errcheck // embedded
	return imgio.Decode(f, imgio.ReadOptions{})
}
