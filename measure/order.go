package measure

import "github.com/parnes-cs/parnes/internal/sensing"

// An Order is a sequence of all Walsh patterns, of which the first m are
// measured. A pattern's sequencies u and v count its sign changes along a row
// and along a column.
type Order string

// The orders.
const (
	// Zigzag is JPEG's path through the grid of u and v. It is the default.
	Zigzag Order = "zigzag"
	// CakeCutting is by the number of uniform pieces, (u+1)(v+1), then natural.
	CakeCutting Order = "cake-cutting"
	// Natural is that of the rows of Sylvester's Hadamard matrix.
	Natural Order = "natural"
	// Sequency is by v and then u.
	Sequency Order = "sequency"
	// Random follows from the seed, and starts with the uniform pattern.
	Random Order = "random"
)

// Orders returns every order, the default first.
func Orders() []Order {
	var orders []Order
	for _, order := range sensing.Walsh.Orders {
		orders = append(orders, Order(order))
	}
	return orders
}

// A PixelOrder says how an instrument's software flattens an image.
type PixelOrder string

// The pixel orders.
const (
	ByRows    PixelOrder = "row"    // as NumPy and C do; the default
	ByColumns PixelOrder = "column" // as MATLAB does
)

// place returns the row-major index of the i-th pixel in that order.
func (p PixelOrder) place(i, width, height int) int {
	if p == ByColumns {
		return i%height*width + i/height
	}
	return i
}
