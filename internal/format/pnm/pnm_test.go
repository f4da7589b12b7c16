package pnm

import (
	"testing"

	"github.com/parnes-cs/parnes/internal/format/raster/rastertest"
)

const pamStart = "P7\nWIDTH 1\nHEIGHT 1\nMAXVAL 255\n"

var cases = []rastertest.Case{
	{Name: "digits without spaces", Data: "P1 3 1 01\n0", Want: []float64{255, 0, 255}},
	{Name: "padded bits", Data: "P4 2 2\n\x80\x7f", Want: []float64{0, 255, 255, 0}},
	{Name: "comments", Data: "P2#a\n2 #b\r1\n255#c\n7#d\n 9\n", Want: []float64{7, 9}},
	{Name: "few levels are spread", Data: "P2 3 1 100 0 20 100", Want: []float64{0, 51, 255}},
	{Name: "counts are kept", Data: "P5 2 1 1023\n\x00\x07\x03\xff", Want: []float64{7, 1023}},
	{Name: "colour", Data: "P3 2 1 255 1 2 3 4 5 6\n", Want: []float64{1, 4, 2, 5, 3, 6}},
	{Name: "pixels like spaces", Data: "P5 3 1 255\n\n #", Want: []float64{10, 32, 35}},
	{Name: "CR LF", Data: "P5\r\n2 1\r\n255\r\n\x07\x00", Want: []float64{7, 0}},
	{Name: "CR, then a pixel like LF", Data: "P5 2 1 255\r\n\x07", Want: []float64{10, 7}},
	{Name: "two images", Data: "P5 1 1 255\n\x07P5 1 1 255\n\x08", Want: []float64{7}},
	{Name: "padding", Data: "P5 1 1 255\n\x07\x00\x00\n", Want: []float64{7}},
	{Name: "grey and alpha", Data: pamStart + "DEPTH 2\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\n\x07\xff", Want: []float64{7}},
	{Name: "big-endian floats", Data: "Pf 1 1 1.0\n\xc0\x20\x00\x00", Want: []float64{-2.5}},
	{Name: "CMYK", Data: pamStart + "DEPTH 4\nTUPLTYPE CMYK\nENDHDR\nabcd", Error: `type "CMYK"`},
	{Name: "five channels", Data: pamStart + "DEPTH 5\nENDHDR\nabcde", Error: "5 channels"},
	{Name: "sample above maxval", Data: "P2 1 1 15 16\n", Error: "above the header's largest"},
	{Name: "negative sample", Data: "P2 1 1 15 -1\n", Error: `"-1"`},
	{Name: "long word", Data: "P2 1 1 15 000000000000000000000000000000001\n", Error: "where a number belongs"},
	{Name: "maxval 0", Data: "P5 1 1 0\n\x00", Error: "not 1 to 65535"},
	{Name: "wider than said", Data: "P5 1 2 255\nabcd", Error: "more pixel data"},
}

func TestFiles(t *testing.T) { rastertest.Run(t, Open, cases) }

func FuzzOpen(f *testing.F) { rastertest.Fuzz(f, Open, cases) }
