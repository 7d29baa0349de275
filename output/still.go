package output

import (
	"errors"
	"io"

	"github.com/nmrender/nmrender/internal/picture"
	"github.com/nmrender/nmrender/internal/whole"
)

// A stillFile is empty at first, and has no buffer. A format writes it either in order or by offsets.
type stillFile interface {
	io.Writer
	io.WriterAt
}

// WriteStill writes one picture, and makes its folder where that is missing. Beside the picture, it needs four bytes
// of memory for each pixel.
func WriteStill(path string, p *picture.Picture, l Layout) error {
	return failure(path, withoutPath(writeStill(path, p, l)))
}

func writeStill(path string, p *picture.Picture, l Layout) error {
	if IsFilm(path) {
		return errors.New("its format holds films, not stills")
	}
	s := Settings{Width: p.Width, Height: p.Height, Layout: l}
	f, err := formatFor(path, s)
	if err != nil {
		return err
	}
	img, err := quantize(p)
	if err != nil {
		return err
	}
	file, err := whole.Create(path)
	if err != nil {
		return err
	}
	defer file.Abandon()
	if err := f.still(file, img, gpano(s)); err != nil {
		return err
	}
	return file.Commit()
}
