package denoise

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// A key orders the candidates of a search. It is the squared distance to the
// reference patch, as the bits of a float32, with the lowest ones replaced by
// the candidate's place in the window, y·maxWindow + x. So no two keys tie.
const placeBits = maxWindow*maxWindow - 1

// A block is the keys of 8×8 neighbouring candidates.
type block = [lanes * lanes]uint32

// A group is the places of its members in their search window.
type group [members]uint16

// A search is the scratch space for finding one group.
type search struct {
	keys  [maxWindow * maxWindow]uint32
	least block
	best  [members]uint32
}

// nearest fills g with the patches most like the one at (x, y) among those that
// start in the first width×height pixels of plane. Both are multiples of 8.
func (s *search) nearest(g *group, plane []float32, stride, width, height, x, y int) {
	for i := range s.least {
		s.least[i] = math.MaxUint32
	}
	ref, keys := plane[y*stride+x:], s.keys[:0]
	for top := 0; top < height; top += lanes {
		for left := 0; left < width; left += lanes {
			keys = keys[:len(keys)+len(block{})]
			dst := (*block)(keys[len(keys)-len(block{}):])
			score(dst, &s.least, ref, plane[top*stride+left:], stride, uint32(top*maxWindow+left))
		}
	}
	// Sixteen of the blocks' minima bound the sixteenth key, and few others
	// are below that bound.
	smallest(&s.best, s.least[:])
	smallest(&s.best, shortlist(keys, s.best[members-1]))
	for k, key := range s.best {
		g[k] = uint16(key & placeBits)
	}
	// Copies of the reference can crowd it out, but only references are sure
	// to cover every pixel.
	if self := uint16(y*maxWindow + x); !slices.Contains(g[:], self) {
		g[members-1] = self
	}
}

// score writes the keys of the block of candidates that starts at first, in the
// given place, and lowers each element of least to its counterpart in dst.
func score(dst, least *block, ref, first []float32, stride int, place uint32) {
	if !simd.Assembly {
		scoreGo(dst, least, ref, first, stride, place)
		return
	}
	_, _ = ref[(side-1)*(stride+1)], first[(lanes+side-2)*(stride+1)]
	keysAVX2(dst, least, &ref[0], &first[0], stride, place)
}

func scoreGo(dst, least *block, ref, first []float32, stride int, place uint32) {
	for y := range lanes {
		var sums [lanes]float32
		for i := range side {
			r, row := (*[side]float32)(ref[i*stride:]), (*[lanes + side - 1]float32)(first[(y+i)*stride:])
			r0, r1, r2, r3, r4, r5 := r[0], r[1], r[2], r[3], r[4], r[5]
			for x := range lanes {
				a, b, c, d, e, f := row[x]-r0, row[x+1]-r1, row[x+2]-r2, row[x+3]-r3, row[x+4]-r4, row[x+5]-r5
				sums[x] += a*a + b*b + c*c + d*d + e*e + f*f
			}
		}
		for x, sum := range sums {
			key := math.Float32bits(sum)&^placeBits | (place + uint32(y*maxWindow+x))
			dst[y*lanes+x], least[y*lanes+x] = key, min(key, least[y*lanes+x])
		}
	}
}

// shortlist drops, in place, the runs of 8 keys that all exceed limit.
func shortlist(keys []uint32, limit uint32) []uint32 {
	if !simd.Assembly {
		return shortlistGo(keys, limit)
	}
	return keys[:shortlistAVX2(&keys[0], len(keys)/lanes, limit)]
}

func shortlistGo(keys []uint32, limit uint32) []uint32 {
	kept := keys[:0]
	for run := range slices.Chunk(keys, lanes) {
		if slices.Min(run) <= limit {
			kept = append(kept, run...)
		}
	}
	return kept
}

// smallest writes the 16 smallest keys in order. The keys are distinct, and
// their number is a multiple of 8 and at least 16.
func smallest(dst *[members]uint32, keys []uint32) {
	if !simd.Assembly {
		smallestGo(dst, keys)
		return
	}
	smallestAVX2(dst, &keys[0], len(keys)/lanes)
}

func smallestGo(dst *[members]uint32, keys []uint32) {
	var floor uint32
	for k := range dst {
		least := uint32(math.MaxUint32)
		for _, key := range keys {
			least = min(least, key-floor) // keys already taken wrap round to the top
		}
		dst[k] = floor + least
		floor = dst[k] + 1
	}
}
