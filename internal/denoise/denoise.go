// Package denoise smooths the noise of occlusion and shadows. It filters only the share of the light that gets through,
// and lays that over the unshaded picture, so colours and the forms of atoms stay crisp. Lengths are ångström.
package denoise

import (
	"image"
	"math"

	"github.com/nmrender/nmrender/internal/kernel"
)

// Radius is how many pixels the filter looks each way.
const Radius = 3

// Filter is set up for one view.
type Filter struct {
	lens kernel.Lens
	// shade weighs neighbours for the share of light, and grit for the unshaded colour of unresolved atoms.
	shade, grit [2*Radius + 1][2*Radius + 1]float32
	// gritty is how much of the noise of unresolved atoms is left after the pixel's own camera rays.
	gritty float32
}

// New returns a filter that is the narrower the more rays each pixel has had. It blurs no outlines.
func New(lens kernel.Lens, samples, cameraRays int, outlined bool) *Filter {
	f := &Filter{lens: lens}
	if !outlined {
		f.gritty = float32(1 / math.Sqrt(float64(cameraRays)))
	}
	sigma := 2.6 / math.Pow(float64(samples), 0.22)
	for y := range f.shade {
		for x := range f.shade[y] {
			square := float64((x-Radius)*(x-Radius) + (y-Radius)*(y-Radius))
			f.shade[y][x], f.grit[y][x] = float32(math.Exp(-square/(2*sigma*sigma))), float32(math.Exp(-square/1.6))
		}
	}
	return f
}

// guide is the surface that a pixel shows.
type guide struct {
	normal kernel.Vec3
	depth  float32
}

// Row is a row of pixels, ready for filtering.
type Row struct {
	Pixels []kernel.Pixel
	guides []guide
}

// Prepare readies a row.
func Prepare(pixels []kernel.Pixel) Row {
	row := Row{pixels, make([]guide, len(pixels))}
	for x, p := range pixels {
		if p.Solid > 0 {
			row.guides[x] = guide{kernel.Narrow(p.Normal.Wide().Unit()), p.Depth / p.Solid}
		}
	}
	return row
}

// Light returns the filtered light of a pixel. It reads the rows within Radius of y.
func (f *Filter) Light(rows []Row, x, y int) kernel.Vec3 {
	own, g := &rows[y].Pixels[x], rows[y].guides[x]
	if own.Cover <= 0 {
		return own.Light
	}
	footprint := f.lens.Footprint + f.lens.Spread*g.depth
	// blur is 0 where the pixel shows a smooth surface, and 1 where it shows a random atom of many.
	blur := own.Grit / own.Solid
	facing := max(own.Facing/own.Solid, 0.2)
	slack := footprint*(1+2/facing)*(1-blur) + (4+2*footprint)*blur + 1e-6*abs(g.depth)
	sharpness := 8 * (1 - blur) * (1 - blur)

	var light, open, grit kernel.Vec3
	var gritCover float32
	window, width := f.window(x, y), len(rows[y].Pixels)
	for j := window.Min.Y; j < window.Max.Y; j++ {
		row := rows[j]
		for i := window.Min.X; i < window.Max.X; i++ {
			at := i
			if uint(at) >= uint(width) {
				at = (i + Radius*width) % width
			}
			p, q := &row.Pixels[at], &row.guides[at]
			step := (q.depth - g.depth) / slack
			alike := falloff(step*step + sharpness*(1-dot(g.normal, q.normal)))
			w, v := alike*f.shade[j-y+Radius][i-x+Radius], (0.25+alike)*f.grit[j-y+Radius][i-x+Radius]
			gritCover += v * p.Cover
			for c := range 3 {
				light[c] += w * p.Light[c]
				open[c] += w * p.Open[c]
				grit[c] += v * p.Open[c]
			}
		}
	}
	var result kernel.Vec3
	for c := range 3 {
		if open[c] > 0 {
			base := own.Open[c] + blur*f.gritty*(grit[c]/gritCover*own.Cover-own.Open[c])
			result[c] = base * light[c] / open[c]
		}
	}
	return result
}

// window returns the neighbours of a pixel. They go on round the seam of a panorama, and end with the face of a cube.
func (f *Filter) window(x, y int) image.Rectangle {
	within := image.Rect(0, 0, int(f.lens.Width), int(f.lens.Height))
	switch side := within.Dy() / 2; {
	case f.lens.Projection == kernel.Cubemap:
		within = image.Rect(0, 0, side, side).Add(image.Pt(x/side, y/side).Mul(side))
	case f.lens.Projection != kernel.Dome && f.lens.Angles[0] >= math.Pi:
		within.Min.X, within.Max.X = -Radius, within.Max.X+Radius
	}
	return image.Rect(x-Radius, y-Radius, x+Radius+1, y+Radius+1).Intersect(within)
}

// falloff is close to exp(-x), and quicker.
func falloff(x float32) float32 {
	y := max(1-x/4, 0)
	return y * y * y * y
}

func dot(a, b kernel.Vec3) float32 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func abs(x float32) float32 { return max(x, -x) }
