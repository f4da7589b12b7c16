package npy

import (
	"slices"
	"unsafe"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
)

// FromFortran returns in C order an array whose first index varies fastest. It
// shares the data where the two orders agree.
func (a *Array) FromFortran() *Array {
	stored := *a
	stored.Shape = slices.Clone(a.Shape)
	slices.Reverse(stored.Shape)
	return stored.Transpose()
}

// Transpose returns the array with its axes in reverse order, as Permute does.
func (a *Array) Transpose() *Array {
	axes := make([]int, len(a.Shape))
	for i := range axes {
		axes[i] = len(axes) - 1 - i
	}
	return a.Permute(axes...)
}

// Permute returns the array whose axis i is a's axis axes[i]. It shares the
// data if no element moves.
func (a *Array) Permute(axes ...int) *Array {
	out := &Array{Shape: make([]int, len(axes)), DType: a.DType, Data: a.Data}
	var loops []loop
	for i, axis := range axes {
		out.Shape[i] = a.Shape[axis]
		l := loop{count: a.Shape[axis], from: Header{Shape: a.Shape[axis+1:]}.Len()}
		if last := len(loops) - 1; last >= 0 && loops[last].from == l.count*l.from {
			loops[last] = loop{count: loops[last].count * l.count, from: l.from}
		} else if l.count > 1 {
			loops = append(loops, l)
		}
	}
	if len(loops) < 2 || len(a.Data) == 0 {
		return out
	}
	for i, step := len(loops)-1, 1; i >= 0; i-- {
		loops[i].to = step
		step *= loops[i].count
	}
	out.Data = huge.Make[byte](len(a.Data))
	switch a.DType.Size() {
	case 1:
		move(cells[[1]byte](out), cells[[1]byte](a), loops)
	case 2:
		move(cells[[2]byte](out), cells[[2]byte](a), loops)
	case 4:
		move(cells[[4]byte](out), cells[[4]byte](a), loops)
	case 8:
		move(cells[[8]byte](out), cells[[8]byte](a), loops)
	default:
		move(cells[[16]byte](out), cells[[16]byte](a), loops)
	}
	return out
}

// A loop runs along one axis, with its steps in the source and the result.
type loop struct{ count, from, to int }

type cell interface {
	[1]byte | [2]byte | [4]byte | [8]byte | [16]byte
}

func cells[T cell](a *Array) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(a.Data))), a.Len())
}

// move halves the longest loop until the block left fits the cache on both sides.
func move[T cell](dst, src []T, loops []loop) {
	const block = 1 << 12
	size, longest := 1, 0
	for i, l := range loops {
		if size *= l.count; l.count > loops[longest].count {
			longest = i
		}
	}
	if size <= block {
		moveBlock(dst, src, loops)
		return
	}
	l := loops[longest]
	half := l.count / 2
	loops[longest].count = half
	move(dst, src, loops)
	loops[longest].count = l.count - half
	move(dst[half*l.to:], src[half*l.from:], loops)
	loops[longest] = l
}

func moveBlock[T cell](dst, src []T, loops []loop) {
	l := loops[0]
	if len(loops) == 1 {
		for i := range dst[:l.count] {
			dst[i] = src[i*l.from]
		}
		return
	}
	for i := range l.count {
		moveBlock(dst[i*l.to:], src[i*l.from:], loops[1:])
	}
}

// Slice returns the part of the array with the given index along an axis, which
// the result lacks. It shares the data where that part is in one piece.
func (a *Array) Slice(axis, index int) *Array {
	out := &Array{Shape: slices.Delete(slices.Clone(a.Shape), axis, axis+1), DType: a.DType}
	pieces, size := Header{Shape: a.Shape[:axis]}.Len(), Header{Shape: a.Shape[axis+1:]}.Len()*a.DType.Size()
	if pieces == 1 {
		out.Data = a.Data[index*size:][:size:size]
		return out
	}
	out.Data = make([]byte, 0, pieces*size)
	for p := range pieces {
		out.Data = append(out.Data, a.Data[(p*a.Shape[axis]+index)*size:][:size]...)
	}
	return out
}
