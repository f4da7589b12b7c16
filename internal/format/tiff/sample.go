package tiff

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/format/npy"
	"github.com/parnes-cs/parnes/internal/format/raster"
)

// Values of the SampleFormat tag.
const (
	unsignedFormat  = 1
	signedFormat    = 2
	floatFormat     = 3
	undefinedFormat = 4
)

// Values of the Predictor tag.
const (
	noPredictor         = 1
	horizontalPredictor = 2
	floatPredictor      = 3
)

type sampleType struct {
	format, bits int
	// dtype is empty for the sizes that NumPy lacks, such as 12 bits.
	dtype npy.DType
}

func newSampleType(format, bits int) sampleType {
	return sampleType{format, bits, dtypeOf(format, bits)}
}

func dtypeOf(format, bits int) npy.DType {
	kind := [...]string{unsignedFormat: "uint", signedFormat: "int", floatFormat: "float"}[format]
	if t := npy.DType(fmt.Sprint(kind, bits)); t.Size() > 0 {
		return t
	}
	return ""
}

// depth names the smallest type that holds the samples.
func (s sampleType) depth() string {
	size := 8
	for size < s.bits {
		size *= 2
	}
	return raster.DepthOf(dtypeOf(s.format, size))
}

// full returns the largest unsigned sample.
func (s sampleType) full() float64 { return math.Ldexp(1, s.bits) - 1 }

func (p *page) readSampleType() error {
	d := p.dir
	if p.samples = d.int(tagSamplesPerPixel, 1); p.samples == 0 || p.samples > math.MaxUint16 {
		return raster.Damaged(fmt.Sprintf("the TIFF has %d samples a pixel", p.samples))
	}
	if p.interleaved = p.samples; d.int(tagPlanar, 1) == 2 {
		p.interleaved = 1
	}
	for _, t := range []tag{tagBitsPerSample, tagSampleFormat} {
		if len(slices.Compact(d.list(t, p.samples))) > 1 {
			return raster.Unsupported("TIFF whose channels differ in depth")
		}
	}
	format, bits := d.int(tagSampleFormat, unsignedFormat), d.int(tagBitsPerSample, 1)
	switch format {
	case unsignedFormat, signedFormat, floatFormat:
	case undefinedFormat:
		format = unsignedFormat
	default:
		return raster.Unsupported("TIFF with complex samples")
	}
	p.sample = newSampleType(format, bits)
	if p.sample.dtype == "" && format == floatFormat {
		return raster.Unsupported(fmt.Sprintf("TIFF with %d-bit floats", bits))
	}
	if bits == 0 || p.sample.dtype == "" && bits > 32 {
		return raster.Unsupported(fmt.Sprintf("TIFF with %d-bit integers", bits))
	}
	p.Depth = p.sample.depth()
	return nil
}

// unpackRow turns the decompressed row d.raw into d.values.
func (d *decoder) unpackRow() {
	bigEndian, size := d.dir.order == binary.BigEndian, d.sample.bits/8
	switch d.predictor {
	case horizontalPredictor:
		accumulate(d.raw, size, d.interleaved, bigEndian)
	case floatPredictor:
		// The row holds differences of all first bytes, then of all second bytes...
		accumulate(d.raw, 1, d.interleaved, true)
		for i := range d.values {
			for k := range size {
				d.tmp[i*size+k] = d.raw[k*len(d.values)+i]
			}
		}
		d.raw, d.tmp, bigEndian = d.tmp, d.raw, true
	}
	if d.sample.dtype != "" {
		npy.Decode(d.values, d.raw, d.sample.dtype, bigEndian)
		return
	}
	if d.sample.bits == 24 && !bigEndian {
		for i := 0; i < len(d.raw); i += 3 {
			d.raw[i], d.raw[i+2] = d.raw[i+2], d.raw[i]
		}
	}
	raster.UnpackBits(d.values, d.raw, d.sample.bits)
	if d.sample.format == signedFormat {
		wrap := d.sample.full() + 1
		for i, v := range d.values {
			if v >= wrap/2 {
				d.values[i] = v - wrap
			}
		}
	}
}

// accumulate adds to each integer of size bytes the one a pixel before it.
func accumulate(row []byte, size, interleaved int, bigEndian bool) {
	pixel := size * interleaved
	lowest, step := 0, 1
	if bigEndian {
		lowest, step = size-1, -1
	}
	for i := pixel; i < len(row); i += size {
		sum := 0
		for k := range size {
			at := i + lowest + k*step
			sum = sum>>8 + int(row[at]) + int(row[at-pixel])
			row[at] = byte(sum)
		}
	}
}
