package imgio

import (
	"iter"
	"math"
)

// Sheet returns a contact sheet: one grey picture that holds the planes of a
// stack side by side, row after row, in the same units. Cells that are left over
// have the stack's smallest sample. A grey or RGB picture is returned itself.
func (img *Image) Sheet() *Image {
	if !img.Planes.IsStack() {
		return img
	}
	columns, rows := img.sheetGrid()
	sheet := New(columns*img.Width, rows*img.Height, 1, img.Depth)
	sheet.Peak = img.Peak
	if columns*rows > img.Channels {
		lo, _ := img.extent()
		for i := range sheet.Pix {
			sheet.Pix[i] = lo
		}
	}
	for inStack, onSheet := range img.sheetRows(sheet) {
		copy(onSheet, inStack)
	}
	return sheet
}

// sheetGrid lays out the planes so that the sheet is square, or somewhat wider.
func (img *Image) sheetGrid() (columns, rows int) {
	n := img.Channels
	rows = max(1, int(math.Sqrt(float64(n)*float64(img.Width)/float64(img.Height))))
	columns = (n + rows - 1) / rows
	return columns, (n + columns - 1) / columns
}

// sheetRows yields each row of each plane, and its place on the sheet.
func (img *Image) sheetRows(sheet *Image) iter.Seq2[[]float64, []float64] {
	return func(yield func(inStack, onSheet []float64) bool) {
		columns := sheet.Width / img.Width
		for i := range img.Channels * img.Height {
			c, y := i/img.Height, i%img.Height
			at := (c/columns*img.Height+y)*sheet.Width + c%columns*img.Width
			if !yield(img.Pix[i*img.Width:][:img.Width], sheet.Pix[at:][:img.Width]) {
				return
			}
		}
	}
}
