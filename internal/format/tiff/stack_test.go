package tiff

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/parnes-cs/parnes/internal/format/npy"
)

func section(data string) *io.SectionReader {
	return io.NewSectionReader(strings.NewReader(data), 0, int64(len(data)))
}

// blankPages returns a file of black pages.
func blankPages(t *testing.T, shape Shape) string {
	t.Helper()
	var file bytes.Buffer
	row := make([]float64, shape.Width)
	if err := Write(&file, shape, npy.Uint8, func(int, int) []float64 { return row }); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

// imageJ returns a file of one directory, whose description has the given lines.
func imageJ(lines string, changes tags) string {
	// Written as 16-bit values, two characters each, and then marked as text.
	text := []byte("ImageJ=1\n" + lines + "\n\x00\x00")
	for i := 0; i+1 < len(text); i += 2 {
		changes[tagDescription] = append(changes[tagDescription], int(le.Uint16(text[i:])))
	}
	entry := func(kind, count int) string {
		return string(le.AppendUint64(nil, uint64(tagDescription)|uint64(kind)<<16|uint64(count)<<32))
	}
	n := len(changes[tagDescription])
	return strings.Replace(file("abcdefgh", changes), entry(3, n), entry(2, 2*n), 1)
}

func TestDoubtfulStacks(t *testing.T) {
	for words, data := range map[string]string{
		"8 planes that are 4 pixels wide": blankPages(t, Shape{Width: 4, Height: 9, Channels: 1, Pages: 8}),
		"2 channels and a further axis":   imageJ("images=4\nchannels=2\nframes=2", tags{}),
		"over 10000 planes":               imageJ("images=10001", tags{}),
		"far larger than a page":          imageJ("images=65", tags{tagTileWidth: {4096}, tagTileHeight: {4096}}),
		"ends early":                      blankPages(t, Shape{Width: 2, Height: 1, Channels: 1, Pages: 2})[:300],
	} {
		got := ""
		stack, err := OpenStack(section(data))
		if err == nil {
			first, pageErr := stack.Page(0)
			if err = pageErr; err == nil {
				got = strings.Join(first.Warnings, "\n")
			}
		}
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, words) {
			t.Errorf("got %q, want %q", got, words)
		}
	}
}

func TestPagesAreCountedUpToALimit(t *testing.T) {
	for pages, words := range map[int]string{10_000: "has 10000 pages", 10_001: "has over 10000 pages"} {
		f, err := Open(section(blankPages(t, Shape{Width: 1, Height: 1, Channels: 1, Pages: pages})))
		if err != nil || len(f.Warnings) != 1 || !strings.Contains(f.Warnings[0], words) {
			t.Errorf("%d pages: got %v, %v", pages, f, err)
		}
	}
}

func TestFilesOverFourGiBAreNotBegun(t *testing.T) {
	err := Write(nil, Shape{Width: 1024, Height: 1024, Channels: 1, Pages: 1024}, npy.Float32, nil)
	if err == nil || !strings.Contains(err.Error(), "4 GiB") {
		t.Errorf("got %v", err)
	}
}
