package imgio_test

import (
	"encoding/binary"
	"hash/crc32"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
)

type zeros struct{}

func (zeros) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

func TestEndlessStreamsAreRefused(t *testing.T) {
	_, err := imgio.Decode(zeros{}, imgio.ReadOptions{})
	checkError(t, err, imgio.ErrNotImage, "not PNG")
	if testing.Short() {
		t.Skip("the next stream fills 64 MiB")
	}
	_, err = imgio.Decode(io.MultiReader(strings.NewReader("P5 1 1 255 "), zeros{}), imgio.ReadOptions{MaxPixels: 1})
	checkError(t, err, imgio.ErrTooLarge, "longer than any image")
}

func TestSidesThatAFormatCannotHold(t *testing.T) {
	wide, tall := imgio.New(65536, 1, 1, imgio.Uint8), imgio.NewStack(1, 65536, 2, imgio.Uint8, imgio.Bands)
	for _, format := range []imgio.Format{imgio.JPEG, imgio.GIF} {
		for _, img := range []*imgio.Image{wide, tall} {
			err := imgio.Encode(io.Discard, img, format, imgio.WriteOptions{})
			if err == nil || !strings.Contains(err.Error(), "cannot hold") {
				t.Errorf("%s of %v: %v", format, configOf(img), err)
			}
		}
	}
}

func TestOnlyTheStartOfAProfileIsRead(t *testing.T) {
	const turned = "49492a00080000000100" + "120103000100000006000000" + "00000000"
	plain, _ := encoded(t, imgio.New(2, 1, 1, imgio.Uint8), imgio.PNG)
	for blankLines, width := range map[int]int{1000: 1, 1 << 20: 2} {
		body := []byte("tEXtRaw profile type exif\x00\nexif\n26\n" + strings.Repeat("\n", blankLines) + turned)
		chunk := append(binary.BigEndian.AppendUint32(nil, uint32(len(body)-4)), body...)
		chunk = binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(body))
		img, _, err := decode(slices.Insert(slices.Clone(plain), len(plain)-12, chunk...))
		if err != nil || img.Width != width {
			t.Errorf("after %d lines: got %v, %v", blankLines, img, err)
		}
	}
}
