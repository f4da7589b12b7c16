package imgio

import (
	"bytes"
	"encoding/binary"
	"image"
	"io"
	"slices"

	"github.com/parnes-cs/parnes/internal/format/raster"
	"github.com/parnes-cs/parnes/internal/format/tiff"
	"golang.org/x/image/webp"
)

// webpChunks are the chunks of a RIFF list, by name. Each starts with its
// eight-byte header.
type webpChunks map[string][]*io.SectionReader

const chunkHeader = 8

func readWebPChunks(src *io.SectionReader, start int64) (webpChunks, error) {
	chunks := webpChunks{}
	for at := start; at < src.Size(); {
		head, err := raster.Bytes(src, uint64(at), chunkHeader)
		if err != nil {
			return nil, err
		}
		name, size := string(head[:4]), chunkHeader+int64(binary.LittleEndian.Uint32(head[4:]))
		if at+size > src.Size() {
			return nil, raster.ErrTruncated
		}
		if len(chunks[name]) < 2 && len(chunks) < 64 { // enough to know of an animation
			chunks[name] = append(chunks[name], io.NewSectionReader(src, at, size))
		}
		at += size + size%2
	}
	return chunks, nil
}

// openWebP reads the container itself, for x/image/webp knows neither
// animation nor orientation.
func openWebP(src *io.SectionReader) (*raster.File, error) {
	head, err := raster.Bytes(src, 0, 12)
	if err != nil {
		return nil, err
	}
	size := chunkHeader + int64(binary.LittleEndian.Uint32(head[4:]))
	if size > src.Size() {
		return nil, raster.ErrTruncated
	}
	chunks, err := readWebPChunks(io.NewSectionReader(src, 0, size), 12)
	if err != nil {
		return nil, err
	}
	openPicture := openWebPStill
	if chunks["ANMF"] != nil && chunks["VP8X"] != nil {
		openPicture = openWebPAnimation
	}
	f, err := openPicture(chunks)
	if exif := chunks["EXIF"]; exif != nil && err == nil {
		f.Orientation = tiff.Orientation(io.NewSectionReader(exif[0], chunkHeader, exif[0].Size()-chunkHeader))
	}
	return f, err
}

func openWebPAnimation(chunks webpChunks) (*raster.File, error) {
	const frameHeader = 16
	first := chunks["ANMF"][0]
	canvas, err := raster.Bytes(chunks["VP8X"][0], chunkHeader+4, 6)
	if err != nil {
		return nil, err
	}
	corner, err := raster.Bytes(first, chunkHeader, 6)
	if err != nil {
		return nil, err
	}
	inner, err := readWebPChunks(first, chunkHeader+frameHeader)
	if err != nil {
		return nil, err
	}
	frame, err := openWebPStill(inner)
	if err != nil {
		return nil, err
	}
	if len(chunks["ANMF"]) > 1 {
		frame.Warnings = []string{animated}
	}
	return onCanvas(frame, webpPoint(corner).Mul(2), webpPoint(canvas).Add(image.Pt(1, 1)))
}

// webpPoint decodes two integers of three bytes.
func webpPoint(b []byte) image.Point {
	return image.Pt(int(b[0])|int(b[1])<<8|int(b[2])<<16, int(b[3])|int(b[4])<<8|int(b[5])<<16)
}

func openWebPStill(chunks webpChunks) (*raster.File, error) {
	picture := slices.Concat(chunks["VP8L"], chunks["VP8 "])
	if len(picture) != 1 {
		return nil, raster.Damaged("the WebP does not have one picture")
	}
	config, err := webp.DecodeConfig(webpFile(picture...))
	if err != nil {
		return nil, err
	}
	f := &raster.File{Width: config.Width, Height: config.Height, Channels: 3, Depth: string(Uint8)}
	if alpha := chunks["ALPH"]; alpha != nil && chunks["VP8L"] == nil {
		w, h := f.Width-1, f.Height-1
		extended := append([]byte("VP8X\x0a\x00\x00\x00\x10\x00\x00\x00"), byte(w), byte(w>>8), 0, byte(h), byte(h>>8), 0)
		picture = append([]*io.SectionReader{inMemory(extended), alpha[0]}, picture...)
	}
	f.Decode = func() (*raster.Pixels, error) {
		m, err := webp.Decode(webpFile(picture...))
		if err != nil {
			return nil, err
		}
		return webpPixels(f, m)
	}
	return f, nil
}

func webpPixels(f *raster.File, m image.Image) (*raster.Pixels, error) {
	switch m := m.(type) {
	case *image.YCbCr:
		return f.FromYCbCr(m, raster.StudioRange), nil
	case *image.NYCbCrA:
		pixels := f.FromYCbCr(&m.YCbCr, raster.StudioRange)
		pixels.Alpha = make([]float64, f.Width*f.Height)
		for i := range pixels.Alpha {
			pixels.Alpha[i] = float64(m.A[i/f.Width*m.AStride+i%f.Width])
		}
		return pixels, nil
	}
	return f.FromImage(m)
}

// webpFile returns a file made of the given chunks.
func webpFile(chunks ...*io.SectionReader) io.Reader {
	var parts []io.Reader
	size := int64(len("WEBP"))
	for _, chunk := range chunks {
		padding := chunk.Size() % 2
		parts = append(parts, whole(chunk), bytes.NewReader(make([]byte, padding)))
		size += chunk.Size() + padding
	}
	head := append(binary.LittleEndian.AppendUint32([]byte("RIFF"), uint32(size)), "WEBP"...)
	return io.MultiReader(bytes.NewReader(head), io.MultiReader(parts...))
}
