// Package lettering writes lines of text on pictures, in Go Mono. Sizes are pixels.
package lettering

import (
	"image"
	"image/color"
	"math"
	"sync"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gomono"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"github.com/nmrender/nmrender/internal/picture"
	"github.com/nmrender/nmrender/internal/srgb"
)

const (
	// pointsPerInch as a resolution makes a point one pixel.
	pointsPerInch = 72
	ellipsis      = "…"
	// missing stands for a character that the font lacks.
	missing = '?'
)

var typeface = sync.OnceValues(func() (*opentype.Font, error) { return opentype.Parse(gomono.TTF) })

// A Pen writes at one size. It is for one goroutine at a time.
type Pen struct{ face font.Face }

// NewPen returns a pen whose em is size pixels. Every character is 0.6 of that wide.
func NewPen(size float64) (*Pen, error) {
	parsed, err := typeface()
	if err != nil {
		return nil, err
	}
	face, err := opentype.NewFace(parsed, &opentype.FaceOptions{Size: size, DPI: pointsPerInch})
	return &Pen{face}, err
}

// LineHeight is the height that a line needs.
func (p *Pen) LineHeight() int {
	m := p.face.Metrics()
	return m.Ascent.Ceil() + m.Descent.Ceil()
}

// Width is the width that a text needs.
func (p *Pen) Width(text string) int {
	return font.MeasureString(p.face, string(p.legible(text))).Ceil()
}

// Write puts one line in the upper left of an area, and changes no pixel outside that. A text that is too wide ends
// in an ellipsis.
func (p *Pen) Write(on *picture.Picture, area image.Rectangle, text string, ink srgb.Color) {
	cover := image.NewAlpha(area.Intersect(image.Rect(0, 0, on.Width, on.Height)))
	baseline := fixed.P(area.Min.X, area.Min.Y+p.face.Metrics().Ascent.Ceil())
	drawer := font.Drawer{Dst: cover, Src: image.NewUniform(color.Opaque), Face: p.face, Dot: baseline}
	drawer.DrawString(p.shorten(text, area.Dx()))
	for y := cover.Rect.Min.Y; y < cover.Rect.Max.Y; y++ {
		for x := cover.Rect.Min.X; x < cover.Rect.Max.X; x++ {
			if share := cover.AlphaAt(x, y).A; share > 0 {
				blend(&on.Pix[y*on.Width+x], ink, float64(share)/math.MaxUint8)
			}
		}
	}
}

func (p *Pen) legible(text string) []rune {
	characters := []rune(text)
	for i, c := range characters {
		if _, known := p.face.GlyphAdvance(c); !known {
			characters[i] = missing
		}
	}
	return characters
}

func (p *Pen) shorten(text string, width int) string {
	characters := p.legible(text)
	fitted := string(characters)
	for keep := len(characters) - 1; keep >= 0 && p.Width(fitted) > width; keep-- {
		fitted = string(characters[:keep]) + ellipsis
	}
	return fitted
}

// blend mixes encoded values, as fonts are drawn for: mixed as light, pale letters on black would swell.
func blend(light *[3]float32, ink srgb.Color, share float64) {
	for c, code := range [3]uint8{ink.R, ink.G, ink.B} {
		under := srgb.Encode(float64(light[c]))
		light[c] = float32(srgb.Decode(under + float64(share*(float64(code)/math.MaxUint8-under))))
	}
}
