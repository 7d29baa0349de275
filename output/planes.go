package output

import (
	"errors"
	"io"
	"slices"

	"github.com/nmrender/nmrender/internal/picture"
)

// planes writes an image of 8 bits as PDF holds one: a stream of sRGB colour and another of straight alpha. Each is
// FlateDecode with Predictor 15.
type planes struct {
	sampling      sampling
	row           []byte
	colour, alpha *rowDeflater
}

// newPlanes leaves alpha alone, and it may be nil, unless the settings have Alpha.
func newPlanes(colour, alpha io.Writer, s Settings) bandWriter {
	s.BitDepth = byteBits
	p := &planes{sampling: samplingOf(s), colour: newRowDeflater(colour, s.Width, rgbChannels)}
	if s.Alpha {
		p.row, p.alpha = make([]byte, s.Width*p.sampling.pixelBytes()), newRowDeflater(alpha, s.Width, 1)
	}
	return p
}

func (p *planes) add(band *picture.Picture) error {
	for y := range band.Height {
		if err := p.addRow(band, y); err != nil {
			return err
		}
	}
	return nil
}

func (p *planes) addRow(band *picture.Picture, y int) error {
	if p.alpha == nil {
		p.sampling.encodeRow(p.colour.row, band, y)
		return p.colour.next()
	}
	p.sampling.encodeRow(p.row, band, y)
	x := 0
	for pixel := range slices.Chunk(p.row, p.sampling.channels) {
		copy(p.colour.row[rgbChannels*x:], pixel[:rgbChannels])
		p.alpha.row[x] = pixel[rgbChannels]
		x++
	}
	return errors.Join(p.colour.next(), p.alpha.next())
}

func (p *planes) finish() error {
	if p.alpha == nil {
		return p.colour.finish()
	}
	return errors.Join(p.colour.finish(), p.alpha.finish())
}
