package output

import (
	"errors"
	"io"

	"github.com/nmrender/nmrender/internal/picture"
	"github.com/nmrender/nmrender/internal/whole"
)

// WriteStill writes one picture, and makes its folder where that is missing.
func WriteStill(path string, p *picture.Picture) error { return failure(path, writeStill(path, p)) }

func writeStill(path string, p *picture.Picture) error {
	if IsFilm(path) {
		return errors.New("its format holds films, not stills")
	}
	f, err := formatFor(path, Settings{Width: p.Width, Height: p.Height})
	if err != nil {
		return err
	}
	img, err := quantize(p)
	if err != nil {
		return err
	}
	return withoutPath(whole.Write(path, func(w io.Writer) error { return f.still(w, img) }))
}
