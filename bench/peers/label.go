package main

import (
	"image"
	"slices"
	"unicode/utf8"
)

// The room that a letter of the plot takes.
const letterWidth, letterHeight = 7, 11

// page holds the boxes of the dots and labels that are on the plot.
type page []image.Rectangle

func dotAt(x, y float64) image.Rectangle {
	const radius = 4
	return image.Rect(-radius, -radius, radius, radius).Add(image.Pt(int(x), int(y)))
}

// place takes a box for a label at the first free corner of its dot, or at the last corner if none is free.
func (p *page) place(label string, dot image.Rectangle) (box image.Rectangle) {
	size := image.Pt(letterWidth*utf8.RuneCountInString(label), letterHeight)
	left, above := dot.Min.X-size.X, dot.Min.Y-size.Y
	for _, corner := range []image.Point{{dot.Max.X, above}, {left, dot.Max.Y}, dot.Max, {left, above}} {
		if box = (image.Rectangle{corner, corner.Add(size)}); !slices.ContainsFunc(*p, box.Overlaps) {
			break
		}
	}
	*p = append(*p, box)
	return box
}
