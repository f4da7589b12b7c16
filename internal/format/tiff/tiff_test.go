package tiff

import (
	"slices"
	"testing"

	"github.com/parnes-cs/parnes/internal/format/raster/rastertest"
)

// The files of real encoders are tested in package imgio; these are the oddities.

type tags map[tag][]int

// file is a 2×1 grey page of eight bits, but for the given tags.
func file(pixels string, changes tags) string {
	const headerSize = 256
	all := tags{
		tagWidth: {2}, tagHeight: {1}, tagBitsPerSample: {8}, tagPhotometric: {blackIsZero},
		tagStripOffsets: {headerSize}, tagStripByteCounts: {len(pixels)},
	}
	var fields []field
	for t, values := range changes {
		all[t] = values
	}
	for t, values := range all {
		if values != nil {
			fields = append(fields, field{tag: t, values: values})
		}
	}
	slices.SortFunc(fields, func(a, b field) int { return int(a.tag) - int(b.tag) })
	head := make([]byte, headerSize)
	copy(head, fileHeader+string(encodeDirectory(fields, len(fileHeader), 0)))
	return string(head) + pixels
}

// looped makes the directory of a file of six tags name itself as the next.
func looped(data string) string {
	const next = 8 + 2 + 6*12
	return data[:next] + "\x08" + data[next+1:]
}

var cases = []rastertest.Case{
	{
		Name: "no sizes or photometric",
		Data: file("ab", tags{tagStripByteCounts: nil, tagPhotometric: nil}),
		Want: []float64{97, 98},
	},
	{Name: "directory loop", Data: looped(file("ab", nil)), Want: []float64{97, 98}},
	{
		Name: "24 bits",
		Data: file("\x01\x02\x03\xff\xff\xff", tags{tagBitsPerSample: {24}}),
		Want: []float64{0x030201, 0xffffff},
	},
	{
		Name: "signed 12 bits",
		Data: file("\xff\xe7\xff", tags{tagBitsPerSample: {12}, tagSampleFormat: {signedFormat}}),
		Want: []float64{-2, 2047},
	},
	{
		Name: "inverted 16 bits",
		Data: file("\x01\x00\xff\xff", tags{tagBitsPerSample: {16}, tagPhotometric: {whiteIsZero}}),
		Want: []float64{65534, 0},
	},
	{
		Name: "palette of 8-bit levels",
		Data: file("\x40", tags{tagBitsPerSample: {1}, tagPhotometric: {paletted}, tagColourMap: {1, 2, 3, 4, 5, 255}}),
		Want: []float64{1, 2, 3, 4, 5, 255},
	},
	{
		Name: "black ink",
		Data: file("\x00\xff\x33\x33", tags{tagWidth: {1}, tagSamplesPerPixel: {4}, tagPhotometric: {separated}}),
		Want: []float64{204, 0, 163},
	},
	{
		Name: "YCbCr",
		Data: file("\x4c\x55\xff", tags{
			tagWidth: {1}, tagSamplesPerPixel: {3}, tagPhotometric: {yCbCr}, tagSubsampling: {1, 1},
		}),
		Want: []float64{254, 0, 0},
	},
	{Name: "PackBits no-op and run", Data: file("\x80\xffa", tags{tagCompression: {packBits}}), Want: []float64{97, 97}},
	{Name: "short PackBits", Data: file("\x00a", tags{tagCompression: {packBits}}), Error: "too few pixels"},
	{Name: "short strip", Data: file("ab", tags{tagStripByteCounts: {1}}), Error: "too few pixels"},
	{Name: "missing strip", Data: file("abcd", tags{tagHeight: {2}, tagRowsPerStrip: {1}}), Error: "needs 2 strips"},
	{Name: "sparse", Data: file("", tags{tagStripOffsets: {0}}), Error: "sparse"},
	{
		Name:  "huge tiles",
		Data:  file("ab", tags{tagTileWidth: {65535}, tagTileHeight: {65535}}),
		Error: "tiles of 65535×65535",
	},
	{
		Name:  "tiles far wider than a narrow page",
		Data:  file("ab", tags{tagHeight: {32768}, tagTileWidth: {4096}, tagTileHeight: {65535}}),
		Error: "tiles of 4096×65535",
	},
	{
		Name:  "huge rows",
		Data:  file("ab", tags{tagWidth: {4000}, tagSamplesPerPixel: {65535}}),
		Error: "samples in one row",
	},
	{Name: "too many tags", Data: fileHeader + "\x01\x10", Error: "directory is missing"},
	{
		Name:  "mixed depths",
		Data:  file("abcd", tags{tagSamplesPerPixel: {3}, tagBitsPerSample: {5, 6, 5}}),
		Error: "differ in depth",
	},
	{
		Name:  "24-bit floats",
		Data:  file("abcdef", tags{tagBitsPerSample: {24}, tagSampleFormat: {floatFormat}}),
		Error: "24-bit floats",
	},
	{
		Name:  "subsampled",
		Data:  file("abcdef", tags{tagSamplesPerPixel: {3}, tagPhotometric: {yCbCr}}),
		Error: "subsampled",
	},
	{Name: "old JPEG", Data: file("ab", tags{tagCompression: {6}}), Error: "old-style JPEG"},
	{Name: "old LZW", Data: file("\x00\x01", tags{tagCompression: {lzwCompression}}), Error: "old-style LZW"},
	{
		Name:  "float predictor on integers",
		Data:  file("ab", tags{tagCompression: {deflate}, tagPredictor: {3}}),
		Error: "predictor",
	},
}

func TestFiles(t *testing.T) { rastertest.Run(t, Open, cases) }

func FuzzOpen(f *testing.F) { rastertest.Fuzz(f, Open, cases) }

func TestOrientation(t *testing.T) {
	turned := file("", tags{tagOrientation: {6}})
	for exif, want := range map[string]int{turned: 6, "Exif\x00\x00" + turned: 6, turned[:20]: 1, "": 1} {
		if got := Orientation(section(exif)); got != want {
			t.Errorf("%.8q: got %d, want %d", exif, got, want)
		}
	}
}
