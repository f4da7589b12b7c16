package fax

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"golang.org/x/image/ccitt"
)

// Files that libtiff wrote in each coding are tested in package imgio.

// stream packs the zeros and ones of a text.
func stream(text string) *bytes.Reader {
	text = strings.ReplaceAll(text, " ", "")
	data := make([]byte, (len(text)+7)/8)
	for i, c := range []byte(text) {
		data[i/8] |= (c - '0') << (7 - i%8)
	}
	return bytes.NewReader(data)
}

const endOfLine = "000000000001"

func TestEveryRunAgreesWithAnotherDecoder(t *testing.T) {
	const width, rows = 6000, 104
	white, black := strings.Fields(whiteWords+longWords), strings.Fields(blackWords+longWords)
	run := func(words []string, n int) (text string) {
		for ; n >= 64; n -= min(n/64, 40) * 64 {
			text += words[63+min(n/64, 40)]
		}
		return text + words[n]
	}
	random := rand.New(rand.NewPCG(1, 2))
	var plain, filled string
	for y := range rows {
		n := y%41*64 + y%64
		row := endOfLine + run(white, n) + run(black, n) + run(white, width-2*n)
		plain, filled = plain+row, filled+strings.Repeat("0", random.IntN(30))+row
	}
	want, got := make([]byte, rows*width/8), make([]byte, rows*width/8)
	other := ccitt.NewReader(stream(plain+endOfLine), ccitt.MSB, ccitt.Group3, width, rows, &ccitt.Options{Invert: true})
	if _, err := io.ReadFull(other, want); err != nil {
		t.Fatal(err)
	}
	if _, err := io.ReadFull(NewReader(stream(filled), Group3, width), got); err != nil || !bytes.Equal(got, want) {
		t.Errorf("the rows differ; the error is %v", err)
	}
}

func TestBadRowsAreRefused(t *testing.T) {
	for text, want := range map[string]error{
		"":                              io.EOF,
		"0001 1 10011":                  errLength, // no end of line
		endOfLine + "1 10100":           errLength, // nine pixels
		endOfLine + "0 011":             errLength, // a change beyond the row
		endOfLine + "1 000000000000000": errWord,
	} {
		if _, err := NewReader(stream(text), Group3TwoD, 8).Read(make([]byte, 1)); !errors.Is(err, want) {
			t.Errorf("%q: got %v, want %v", text, err, want)
		}
	}
}

func FuzzReader(f *testing.F) {
	seed, _ := io.ReadAll(stream(endOfLine + "1 0111 10 1000" + endOfLine + "0 011 010 1" + endOfLine + "0 0001 1"))
	f.Add(seed, uint8(7))
	f.Fuzz(func(t *testing.T, data []byte, last uint8) {
		for _, coding := range []Coding{RunLength, Group3, Group3TwoD} {
			rows, _ := io.ReadAll(NewReader(bytes.NewReader(data), coding, int(last)+1))
			if rowBytes := int(last)/8 + 1; len(rows)%rowBytes != 0 || len(rows)/rowBytes > len(data) {
				t.Errorf("%s: %d bytes give %d, in rows of %d", coding, len(data), len(rows), rowBytes)
			}
		}
	})
}
