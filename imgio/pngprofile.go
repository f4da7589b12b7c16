package imgio

import (
	"bufio"
	"encoding/hex"
	"io"
	"strings"

	"github.com/klauspost/compress/zlib"

	"github.com/parnes-cs/parnes/internal/format/tiff"
)

// maxProfileText bounds the text that is read of an EXIF profile. The orientation
// stands near its start.
const maxProfileText = 1 << 20

// profileOrientation reads a text chunk of the given kind. It returns 0 unless
// the chunk holds an EXIF block in hexadecimal, as ImageMagick, GIMP and exiv2
// wrote it before PNG had a chunk for it.
func profileOrientation(kind string, chunk io.Reader) int {
	in := bufio.NewReaderSize(chunk, 256)
	keyword, _ := in.ReadSlice(0)
	if k := strings.ToLower(string(keyword)); k != "raw profile type exif\x00" && k != "raw profile type app1\x00" {
		return 0
	}
	// A damaged profile gives no digits, and so means upright.
	compressed := kind == "zTXt"
	switch kind {
	case "zTXt":
		_, _ = in.Discard(1) // the method
	case "iTXt":
		flag, _ := in.ReadByte()
		compressed = flag == 1
		_, _ = in.Discard(1)
		_, _ = in.ReadSlice(0) // the language
		_, _ = in.ReadSlice(0) // the keyword in it
	}
	var text io.Reader = in
	if compressed {
		var err error
		if text, err = zlib.NewReader(in); err != nil {
			return 1
		}
	}
	all, _ := io.ReadAll(io.LimitReader(text, maxProfileText))
	lines := strings.Split(string(all), "\n") // an empty one, the name, the length and then the digits
	exif, _ := hex.DecodeString(strings.Join(lines[min(3, len(lines)):], ""))
	return tiff.Orientation(inMemory(exif))
}
