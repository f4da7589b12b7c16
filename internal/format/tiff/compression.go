package tiff

import (
	"bufio"
	"io"
	"math/bits"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"github.com/parnes-cs/parnes/internal/format/fax"
	"github.com/parnes-cs/parnes/internal/format/raster"
	"golang.org/x/image/ccitt"
	"golang.org/x/image/tiff/lzw"
)

// Values of the Compression tag.
const (
	uncompressed    = 1
	faxRunLength    = 2
	faxGroup3       = 3
	faxGroup4       = 4
	lzwCompression  = 5
	jpegCompression = 7
	deflate         = 8
	packBits        = 32773
	oldDeflate      = 32946
	zstandard       = 50000
)

var unreadCompressions = map[int]string{
	6: "old-style JPEG", 32809: "ThunderScan", 32909: "PixarLog",
	33003: "JPEG 2000", 33005: "JPEG 2000", 34661: "JBIG", 34676: "SGILog", 34677: "SGILog", 34712: "JPEG 2000",
	34887: "LERC", 34925: "LZMA", 34933: "PNG", 34934: "JPEG XR", 50001: "WebP", 50002: "JPEG XL", 52546: "JPEG XL",
}

func (p *page) checkCompression() error {
	p.predictor = noPredictor
	switch p.compression {
	case uncompressed, packBits: // libtiff ignores their Predictor tag
	case lzwCompression, deflate, oldDeflate, zstandard:
		p.predictor = p.dir.int(tagPredictor, noPredictor)
	case faxRunLength, faxGroup3, faxGroup4:
		if p.sample.bits*p.interleaved != 1 {
			return raster.Damaged("a fax-compressed TIFF has more than one bit a pixel")
		}
	case jpegCompression:
		if p.sample.bits != 8 || p.interleaved != 1 && p.interleaved != 3 {
			return raster.Unsupported("JPEG-compressed TIFF other than 8-bit grey or RGB")
		}
	default:
		return raster.Unsupported("TIFF with " + nameOf(unreadCompressions, p.compression) + " compression")
	}
	switch {
	case p.predictor == noPredictor:
	case p.predictor == horizontalPredictor && p.sample.dtype != "":
	case p.predictor == floatPredictor && p.sample.format == floatFormat:
	default:
		return raster.Unsupported("TIFF with a predictor of " + nameOf(nil, p.predictor) + " on these samples")
	}
	return nil
}

// A decompressor keeps the state that is costly to make for each block.
type decompressor struct {
	input *bufio.Reader
	zlib  io.ReadCloser
	zstd  *zstd.Decoder
}

func (d *decompressor) close() {
	if d.zstd != nil {
		d.zstd.Close()
	}
}

// decompress returns the rows of a block.
func (d *decoder) decompress(b block) (io.Reader, error) {
	if d.compression == jpegCompression {
		return d.decompressJPEG(b)
	}
	var stored io.Reader = io.NewSectionReader(d.dir.src, int64(b.offset), int64(b.size))
	if d.dir.int(tagFillOrder, 1) == 2 {
		stored = bitReverser{stored}
	}
	if d.input == nil {
		d.input = bufio.NewReaderSize(stored, 32<<10)
	}
	d.input.Reset(stored)
	var err error
	switch d.compression {
	case faxRunLength:
		return fax.NewReader(d.input, fax.RunLength, d.blockWidth), nil
	case faxGroup3:
		const twoDimensional = 1
		if d.dir.int(tagGroup3Options, 0)&twoDimensional != 0 {
			return fax.NewReader(d.input, fax.Group3TwoD, d.blockWidth), nil
		}
		return fax.NewReader(d.input, fax.Group3, d.blockWidth), nil
	case faxGroup4:
		return ccitt.NewReader(d.input, ccitt.MSB, ccitt.Group4, d.blockWidth, d.rowsIn(b), &ccitt.Options{Invert: true}), nil
	case lzwCompression:
		if head, _ := d.input.Peek(2); len(head) == 2 && head[0] == 0 && head[1]&1 != 0 {
			return nil, raster.Unsupported("TIFF with old-style LZW compression")
		}
		return lzw.NewReader(d.input, lzw.MSB, 8), nil
	case packBits:
		return &packBitsReader{src: d.input}, nil
	case deflate, oldDeflate:
		if d.zlib == nil {
			d.zlib, err = zlib.NewReader(d.input)
			return d.zlib, err
		}
		return d.zlib, d.zlib.(zlib.Resetter).Reset(d.input, nil)
	case zstandard:
		if d.zstd == nil {
			// Concurrency 1 decodes on this goroutine, where a panic can be caught.
			d.zstd, err = zstd.NewReader(d.input, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(128<<20))
			return d.zstd, err
		}
		return d.zstd, d.zstd.Reset(d.input)
	}
	return d.input, nil
}

type bitReverser struct{ src io.Reader }

func (r bitReverser) Read(p []byte) (int, error) {
	n, err := r.src.Read(p)
	for i, b := range p[:n] {
		p[i] = bits.Reverse8(b)
	}
	return n, err
}

type packBitsReader struct {
	src     *bufio.Reader
	run     [128]byte
	pending []byte
}

func (r *packBitsReader) Read(p []byte) (int, error) {
	for len(r.pending) == 0 {
		if err := r.nextRun(); err != nil {
			return 0, err
		}
	}
	n := copy(p, r.pending)
	r.pending = r.pending[n:]
	return n, nil
}

func (r *packBitsReader) nextRun() error {
	code, err := r.src.ReadByte()
	switch {
	case err != nil:
	case code < 128:
		r.pending = r.run[:code+1]
		_, err = io.ReadFull(r.src, r.pending)
	case code > 128:
		r.pending = r.run[:257-int(code)]
		code, err = r.src.ReadByte()
		for i := range r.pending {
			r.pending[i] = code
		}
	}
	return err
}
