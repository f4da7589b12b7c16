package bmp

import (
	"testing"

	"github.com/parnes-cs/parnes/internal/format/raster/rastertest"
)

// file has a basic header; between is what lies between it and the pixels.
func file(width, height, bits, compression int, between, pixels string) string {
	b := []byte("BM")
	for _, v := range []int{0, 0, 54 + len(between), 40, width, height, bits<<16 | 1, compression, 0, 0, 0, 0, 0} {
		b = le.AppendUint32(b, uint32(v))
	}
	return string(b) + between + pixels
}

const (
	greys  = "\x0a\x0a\x0a\x00\x14\x14\x14\x00\x1e\x1e\x1e\x00"
	tenBit = "\x00\x00\xf0\x3f\x00\xfc\x0f\x00\xff\x03\x00\x00"
)

var cases = []rastertest.Case{
	{Name: "gap before pixels", Data: file(1, -1, 24, plain, "gap", "\x01\x02\x03\x00"), Want: []float64{3, 2, 1}},
	{Name: "unused fourth byte", Data: file(1, 1, 32, plain, "", "\x01\x02\x03\x04"), Want: []float64{3, 2, 1}},
	{Name: "five bits", Data: file(1, 1, 16, plain, "", "\x01\x7e\x00\x00"), Want: []float64{255, 132, 8}},
	{Name: "ten bits", Data: file(1, 1, 32, bitFields, tenBit, "\x01\x00\xf0\x3f"), Want: []float64{65535, 0, 64}},
	{Name: "two bits", Data: file(3, 1, 2, plain, greys, "\x90\x00\x00\x00"), Want: []float64{30, 20, 10}},
	{
		Name: "runs of four bits, literals and a jump",
		Data: file(3, 3, 4, runs4, greys, "\x03\x12\x00\x00"+"\x00\x03\x21\x20\x00\x00"+"\x00\x02\x02\x00\x01\x10\x00\x01"),
		Want: []float64{20, 30, 20, 30, 20, 30, 10, 10, 20},
	},
	{Name: "run into the padding", Data: file(1, 1, 8, runs8, greys, "\x04\x02\x00\x01"), Want: []float64{30}},
	{
		Name:  "index outside the palette",
		Data:  file(1, 1, 8, plain, greys, "\x03\x00\x00\x00"),
		Error: "outside the palette",
	},
	{Name: "short", Data: file(2, 2, 24, plain, "", "abc"), Error: "ends early"},
	{Name: "JPEG inside", Data: file(1, 1, 0, 4, "", ""), Error: "wraps a JPEG"},
	{Name: "mask with holes", Data: file(1, 1, 32, bitFields, "\x05\x00\x00\x00"+tenBit[4:], "abcd"), Error: "mask 0x5"},
}

func TestFiles(t *testing.T) { rastertest.Run(t, Open, cases) }

func FuzzOpen(f *testing.F) { rastertest.Fuzz(f, Open, cases) }
