// Package picture holds a rendered frame as linear sRGB light, on its way from the tracer to a file.
package picture

// Picture is a floating-point image whose rows run from top to bottom.
type Picture struct {
	Width, Height int
	// Pix holds red, green and blue for each pixel, with the background already laid behind them.
	Pix [][3]float32
	// Blank says that no camera ray met anything.
	Blank bool
}

// New returns a black picture.
func New(width, height int) *Picture {
	return &Picture{Width: width, Height: height, Pix: make([][3]float32, width*height)}
}

// At returns the pixel in column x of row y.
func (p *Picture) At(x, y int) [3]float32 { return p.Pix[y*p.Width+x] }
