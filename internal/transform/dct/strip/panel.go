package strip

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// A Panel is scratch space for a few strips. It serves one goroutine.
type Panel[T simd.Float] struct {
	// Both numbers all lanes, for real lines. Re and Im number the real and the
	// imaginary lanes alone.
	Both, Re, Im View[T]

	data  []T
	pitch int
}

// NewPanel returns a panel whose strips suit the program.
func NewPanel[T simd.Float](p *Program[T], strips int) *Panel[T] {
	panel := &Panel[T]{data: Aligned[T](strips * p.size), pitch: p.size}
	view := View[T]{data: panel.data, kernels: kernelsOf[T]()}
	panel.Both, panel.Re, panel.Im = view, view, view
	// Lines pair up alike in cells of either width, so they round alike.
	for v := range strips * p.ways {
		re := int32(v/p.ways*p.size + v%p.ways*Lanes[T]())
		im := re + int32(p.ways*Lanes[T]())
		panel.Both.blocks = append(panel.Both.blocks, re, im)
		panel.Re.blocks = append(panel.Re.blocks, re)
		panel.Im.blocks = append(panel.Im.blocks, im)
	}
	return panel
}

// Strip returns strip s.
func (p *Panel[T]) Strip(s int) []T { return p.data[s*p.pitch:][:p.pitch] }

// Reserve readies the panel for count lines, each strip holding perStrip of
// them, and returns the number of strips that they take. Spare lanes are
// cleared: what they last held would otherwise reach their neighbours' rounding.
func (p *Panel[T]) Reserve(count, perStrip int) int {
	strips := (count + perStrip - 1) / perStrip
	if count%perStrip != 0 {
		clear(p.Strip(strips - 1))
	}
	return strips
}

// A View is a sequence of a panel's lanes. Its methods copy count lines of a
// row-major matrix to or from the first count lanes. Element i of a line belongs
// in the cell at slots[i], which comes from the panel's program.
type View[T simd.Float] struct {
	data    []T
	blocks  []int32 // the offset of each vector of lanes
	kernels *kernelSet[T]
}

// lane returns the data from lane j of the first cell on.
func (v *View[T]) lane(j int) []T { return v.data[int(v.blocks[j/Lanes[T]()])+j%Lanes[T]():] }

// LoadColumns reads the first count columns.
func (v *View[T]) LoadColumns(slots []int32, matrix []T, stride, count int) {
	for j := v.moveColumns(v.kernels.loadColumns, slots, matrix, stride, count); j < count; j++ {
		gather(v.lane(j), slots, matrix[j:], stride)
	}
}

// StoreColumns writes the first count columns.
func (v *View[T]) StoreColumns(slots []int32, matrix []T, stride, count int) {
	for j := v.moveColumns(v.kernels.storeColumns, slots, matrix, stride, count); j < count; j++ {
		scatter(v.lane(j), slots, matrix[j:], stride)
	}
}

// LoadMirrored reads the first count columns from right to left.
func (v *View[T]) LoadMirrored(slots []int32, matrix []T, stride, count int) {
	for j := v.moveColumns(v.kernels.loadMirrored, slots, matrix[count%Lanes[T]():], stride, count); j < count; j++ {
		gather(v.lane(j), slots, matrix[count-1-j:], stride)
	}
}

// StoreMirrored writes the first count columns from right to left.
func (v *View[T]) StoreMirrored(slots []int32, matrix []T, stride, count int) {
	for j := v.moveColumns(v.kernels.storeMirrored, slots, matrix[count%Lanes[T]():], stride, count); j < count; j++ {
		scatter(v.lane(j), slots, matrix[count-1-j:], stride)
	}
}

// moveColumns moves the columns that fill whole vectors and returns their number.
func (v *View[T]) moveColumns(move columnMove[T], slots []int32, matrix []T, stride, count int) int {
	vectors := count / Lanes[T]()
	whole := vectors * Lanes[T]()
	if vectors > 0 && len(slots) > 0 {
		_ = matrix[(len(slots)-1)*stride+whole-1]
		move(v.data, slots, v.blocks[:vectors], matrix, stride)
	}
	return whole
}

// LoadRows reads the first count rows.
func (v *View[T]) LoadRows(slots []int32, matrix []T, stride, count int) {
	v.moveRows(v.kernels.loadRows, slots, matrix, stride, count)
	for j := range count {
		if i := tiled[T](j, count, len(slots)); i < len(slots) {
			gather(v.lane(j), slots[i:], matrix[j*stride+i:], 1)
		}
	}
}

// StoreRows writes the first count rows.
func (v *View[T]) StoreRows(slots []int32, matrix []T, stride, count int) {
	v.moveRows(v.kernels.storeRows, slots, matrix, stride, count)
	for j := range count {
		if i := tiled[T](j, count, len(slots)); i < len(slots) {
			scatter(v.lane(j), slots[i:], matrix[j*stride+i:], 1)
		}
	}
}

// tiled returns how much of row j, of count rows of length n, lies in whole tiles.
func tiled[T simd.Float](j, count, n int) int {
	if j >= count-count%Lanes[T]() {
		return 0
	}
	return n - n%Lanes[T]()
}

// moveRows moves the whole tiles of Lanes rows and Lanes columns.
func (v *View[T]) moveRows(move rowMove[T], slots []int32, matrix []T, stride, count int) {
	lanes := Lanes[T]()
	n := len(slots) - len(slots)%lanes
	if n == 0 {
		return
	}
	for b, block := range v.blocks[:count/lanes] {
		move(v.data[block:], slots[:n], matrix[b*lanes*stride:][:(lanes-1)*stride+n], stride)
	}
}

func gather[T simd.Float](lane []T, slots []int32, line []T, step int) {
	for i, slot := range slots {
		lane[slot] = line[i*step]
	}
}

func scatter[T simd.Float](lane []T, slots []int32, line []T, step int) {
	for i, slot := range slots {
		line[i*step] = lane[slot]
	}
}
