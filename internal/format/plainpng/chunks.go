package plainpng

import (
	"bufio"
	"encoding/binary"
	"hash/crc32"
	"io"
	"math"
)

// headerBytes is the length of the IHDR chunk's data.
const headerBytes = 13

type header struct{ width, height, channels, sampleBytes int }

// rowBytes counts the byte that names the row's filter too.
func (h header) rowBytes() int { return 1 + h.width*h.channels*h.sampleBytes }

func parseHeader(data []byte) (h header, ok bool) {
	const grey, rgb = 0, 2
	// The last three bytes name the methods of compression, filtering and interlacing.
	if len(data) != headerBytes || string(data[10:]) != "\x00\x00\x00" {
		return h, false
	}
	width, height, bits, colours := binary.BigEndian.Uint32(data), binary.BigEndian.Uint32(data[4:]), data[8], data[9]
	return header{int(width), int(height), int(colours) + 1, int(bits) / 8},
		min(width, height) > 0 && max(width, height) < math.MaxInt32/8 &&
			(bits == 8 || bits == 16) && (colours == grey || colours == rgb)
}

// readChunks returns the header, and the IDAT chunks joined.
func readChunks(src *io.SectionReader) (h header, deflated []byte, ok bool) {
	const signature = 8
	file := bufio.NewReader(io.NewSectionReader(src, signature, src.Size()-signature))
	kind, data := appendChunk(file, make([]byte, 0, headerBytes))
	if h, ok = parseHeader(data); !ok || kind != "IHDR" {
		return h, nil, false
	}
	// No encoder doubles its input, so a larger file holds much else, and need not be held in memory.
	if src.Size()/2-1<<20 > int64(h.height)*int64(h.rowBytes()) {
		return h, nil, false
	}
	deflated = make([]byte, 0, src.Size())
	for {
		before := kind
		kind, data = appendChunk(file, deflated)
		switch kind {
		case "", "IHDR", "PLTE", "tRNS":
			return h, nil, false
		case "IDAT":
			if len(deflated) > 0 && before != "IDAT" || len(data) == len(deflated) {
				return h, nil, false
			}
			deflated = data
		case "IEND":
			return h, deflated, len(data) == len(deflated)
		}
	}
}

// appendChunk appends the next chunk's data to dst. The kind is empty if the chunk is damaged or beyond its capacity.
func appendChunk(r io.Reader, dst []byte) (kind string, joined []byte) {
	var head [8]byte
	if _, err := io.ReadFull(r, head[:]); err != nil {
		return "", nil
	}
	size := int64(binary.BigEndian.Uint32(head[:]))
	if size > int64(min(cap(dst)-len(dst), math.MaxInt32)) {
		return "", nil
	}
	joined = dst[:len(dst)+int(size)]
	var sum uint32
	if _, err := io.ReadFull(r, joined[len(dst):]); err != nil || binary.Read(r, binary.BigEndian, &sum) != nil ||
		sum != crc32.Update(crc32.ChecksumIEEE(head[4:]), crc32.IEEETable, joined[len(dst):]) {
		return "", nil
	}
	return string(head[4:]), joined
}
