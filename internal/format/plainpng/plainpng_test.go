package plainpng

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"hash/crc32"
	"image/color"
	"image/png"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

type chunk struct {
	kind string
	data []byte
}

func file(chunks ...chunk) []byte {
	out := []byte("\x89PNG\r\n\x1a\n")
	for _, c := range chunks {
		body := append([]byte(c.kind), c.data...)
		out = append(binary.BigEndian.AppendUint32(out, uint32(len(c.data))), body...)
		out = binary.BigEndian.AppendUint32(out, crc32.ChecksumIEEE(body))
	}
	return out
}

func (h header) chunk() chunk {
	data := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(h.width)), uint32(h.height))
	return chunk{"IHDR", append(data, byte(8*h.sampleBytes), byte(h.channels-1), 0, 0, 0)}
}

// noise returns rows of bytes below levels, each under a filter chosen at random.
func (h header) noise(levels int) []byte {
	rng, filtered := rand.New(rand.NewPCG(1, 2)), make([]byte, h.height*h.rowBytes())
	for i := range filtered {
		if filtered[i] = byte(rng.IntN(levels)); i%h.rowBytes() == 0 {
			filtered[i] = byte(rng.IntN(paeth + 1))
		}
	}
	return filtered
}

func deflate(data []byte) []byte {
	var out bytes.Buffer
	w, _ := zlib.NewWriterLevel(&out, zlib.BestSpeed)
	_, _ = w.Write(data)
	_ = w.Close()
	return out.Bytes()
}

var end = chunk{kind: "IEND"}

func section(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

// agrees reports whether Decode takes the file, and fails if it then differs from image/png.
func agrees(t *testing.T, data []byte) bool {
	t.Helper()
	config, err := png.DecodeConfig(bytes.NewReader(data))
	if err != nil || config.Width > 1<<20/config.Height {
		return false
	}
	f := &raster.File{Width: config.Width, Height: config.Height, Channels: 3}
	if config.ColorModel == color.GrayModel || config.ColorModel == color.Gray16Model {
		f.Channels = 1
	}
	got, ok := Decode(section(data), f)
	if !ok {
		return false
	}
	want, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatalf("took a file that image/png refuses: %v", err)
	}
	unit := 1.0
	if config.ColorModel == color.GrayModel || config.ColorModel == color.RGBAModel {
		unit = 257
	}
	for i, v := range got.Colour {
		x, y, c := i%f.Width, i/f.Width%f.Height, i/f.Width/f.Height
		if r, g, b, a := want.At(x, y).RGBA(); v*unit != float64([]uint32{r, g, b}[c]) || a != 0xffff {
			t.Fatalf("channel %d at %d, %d is %v, and image/png has %v", c, x, y, v, want.At(x, y))
		}
	}
	return true
}

func TestEveryFilterGivesWhatTheStandardDecoderDoes(t *testing.T) {
	// The last sizes have many bands, a row that is longer than one, and enough pixels for two cores.
	for _, size := range [][2]int{{1, 1}, {1, 40}, {37, 29}, {401, 333}, {bandBytes/6 + 1, 5}, {1024, 1024}} {
		for _, h := range []header{{0, 0, 1, 1}, {0, 0, 1, 2}, {0, 0, 3, 1}, {0, 0, 3, 2}} {
			h.width, h.height = size[0], size[1]
			for _, levels := range []int{3, 256} { // few levels make neighbours tie
				z := deflate(h.noise(levels))
				if !agrees(t, file(h.chunk(), chunk{"tEXt", []byte("a\x00b")}, chunk{"IDAT", z[:5]}, chunk{"IDAT", z[5:]}, end)) {
					t.Errorf("declined %+v", h)
				}
			}
		}
	}
}

func TestOtherAndDamagedFilesAreDeclined(t *testing.T) {
	h := header{700, 700, 1, 1}
	filtered := h.noise(4)
	z := deflate(filtered)
	head, pixels := h.chunk(), chunk{"IDAT", z}
	changed := func(data []byte, at int, by byte) []byte {
		data = slices.Clone(data)
		data[at] += by
		return data
	}
	whole := file(head, pixels, end)
	if !agrees(t, whole) {
		t.Fatal("declined the sound file")
	}
	for name, data := range map[string][]byte{
		"interlaced":        file(chunk{"IHDR", changed(head.data, 12, 1)}, pixels, end),
		"transparent":       file(head, chunk{"tRNS", []byte{0, 1}}, pixels, end),
		"two headers":       file(head, head, pixels, end),
		"no pixels":         file(head, end),
		"no end":            file(head, pixels),
		"data in the end":   file(head, pixels, chunk{"IEND", []byte{0}}),
		"pixels apart":      file(head, chunk{"IDAT", z[:5]}, chunk{kind: "tEXt"}, chunk{"IDAT", z[5:]}, end),
		"a byte too few":    file(head, chunk{"IDAT", deflate(filtered[:len(filtered)-1])}, end),
		"a byte too many":   file(head, chunk{"IDAT", deflate(append(filtered, 0))}, end),
		"after the stream":  file(head, chunk{"IDAT", append(slices.Clip(z), 0)}, end),
		"unknown filter":    file(head, chunk{"IDAT", deflate(changed(filtered, h.rowBytes(), 5))}, end),
		"stream's checksum": file(head, chunk{"IDAT", changed(z, len(z)-1, 1)}, end),
		"chunk's checksum":  changed(whole, len(whole)-13, 1),
		"cut short":         whole[:len(whole)/2],
	} {
		if agrees(t, data) {
			t.Errorf("%s: not declined", name)
		}
	}
}

// FuzzDecode also wraps its input in sound checksums, which few mutations would leave.
func FuzzDecode(f *testing.F) {
	h := header{3, 4, 3, 1}
	z := deflate(h.noise(256))
	for _, seed := range [][]byte{h.noise(256), z, file(h.chunk(), chunk{"IDAT", z}, end)} {
		f.Add(seed, "tEXt")
	}
	f.Fuzz(func(t *testing.T, data []byte, kind string) {
		other := chunk{kind, data[:min(len(data), 6)]}
		agrees(t, data)
		agrees(t, file(h.chunk(), other, chunk{"IDAT", data}, end))
		agrees(t, file(h.chunk(), chunk{"IDAT", deflate(data)}, other, end))
	})
}

func BenchmarkDecode(b *testing.B) {
	data, err := os.ReadFile("../../../samples/photos/camera.png")
	if err != nil {
		b.Fatal(err)
	}
	f := &raster.File{Width: 512, Height: 512, Channels: 1}
	b.Run("ours", func(b *testing.B) {
		for b.Loop() {
			if _, ok := Decode(section(data), f); !ok {
				b.Fatal("declined")
			}
		}
	})
	b.Run("standard", func(b *testing.B) {
		for b.Loop() {
			m, _ := png.Decode(bytes.NewReader(data))
			_, _ = f.FromImage(m)
		}
	})
}
