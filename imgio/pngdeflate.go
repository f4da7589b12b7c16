package imgio

import (
	"bytes"
	"errors"
	"hash/adler32"
	"io"

	"github.com/klauspost/compress/flate"

	"github.com/parnes-cs/parnes/internal/kernel/par"
)

// bandBytes is the size of the runs of rows that are compressed apart, each on
// one core. It is the same on any number of cores, and so is the file.
const bandBytes = 1 << 20

// A pngBand filters and compresses one run of rows at a time.
type pngBand struct {
	rows     *pngRows
	deflater *flate.Writer
	filtered []byte
	deflated bytes.Buffer
	err      error
}

// compress takes the rows from first up to end. Its output ends on a whole byte,
// so the next band's can follow it.
func (b *pngBand) compress(first, end int) {
	if first > 0 {
		b.rows.filter(first - 1)
	}
	b.filtered = b.filtered[:0]
	for y := first; y < end; y++ {
		b.filtered = append(b.filtered, b.rows.filter(y)...)
	}
	b.deflated.Reset()
	b.deflater.Reset(&b.deflated)
	finish := b.deflater.Flush
	if end == b.rows.img.Height {
		finish = b.deflater.Close
	}
	_, err := b.deflater.Write(b.filtered)
	b.err = errors.Join(err, finish())
}

// compressPNGRows writes the zlib stream of the filtered rows.
func compressPNGRows(w io.Writer, s storage, jobs int) error {
	probe, height := newPNGRows(s), s.img.Height
	level, rowBytes := probe.level(), len(probe.filtered)
	perBand := min(max(bandBytes/rowBytes, 1), height)
	count := (height + perBand - 1) / perBand
	if jobs < 1 || jobs > count {
		jobs = count
	}
	team := par.New(jobs)
	defer team.Close()
	bands := make([]pngBand, team.Workers())
	for i := range bands {
		deflater, err := flate.NewWriter(nil, level)
		if err != nil {
			return err
		}
		bands[i] = pngBand{rows: newPNGRows(s), deflater: deflater, filtered: make([]byte, 0, perBand*rowBytes)}
	}

	const zlibHeader = "\x78\x01" // deflate with a 32 KiB window, at the fastest level
	if _, err := io.WriteString(w, zlibHeader); err != nil {
		return err
	}
	sum := adler32.New()
	for done := 0; done < count; done += len(bands) {
		wave := bands[:min(len(bands), count-done)]
		team.Do(len(wave), func(_, i int) { wave[i].compress((done+i)*perBand, min((done+i+1)*perBand, height)) })
		for i := range wave {
			sum.Write(wave[i].filtered)
			if _, err := w.Write(wave[i].deflated.Bytes()); err != nil || wave[i].err != nil {
				return errors.Join(err, wave[i].err)
			}
		}
	}
	_, err := w.Write(sum.Sum(nil))
	return err
}
