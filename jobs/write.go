package jobs

import (
	"context"

	"github.com/nmrender/nmrender/internal/picture"
	"github.com/nmrender/nmrender/output"
)

// write receives the take's frames in order, and stores each in every output.
func (t take) write(ctx context.Context, pictures <-chan *picture.Picture) error {
	var stills []string
	var films []*output.Film
	defer func() {
		for _, film := range films {
			film.Abandon()
		}
	}()
	for _, name := range t.outputs {
		if !output.IsFilm(name) {
			stills = append(stills, name)
			continue
		}
		film, err := output.NewFilm(t.path(name, 0), t.settings())
		if err != nil {
			return err
		}
		films = append(films, film)
	}

	for frame := t.frames.First; frame <= t.frames.Last; frame++ {
		select {
		case traced := <-pictures:
			if err := t.writeFrame(frame, traced, stills, films); err != nil {
				return err
			}
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	for _, film := range films {
		if err := film.Finish(); err != nil {
			return err
		}
	}
	return nil
}

func (t take) writeFrame(frame int, p *picture.Picture, stills []string, films []*output.Film) error {
	for _, name := range stills {
		if err := output.WriteStill(t.path(name, frame), p, output.Layout{}); err != nil {
			return err
		}
	}
	for _, film := range films {
		if err := film.Add(p); err != nil {
			return err
		}
	}
	return nil
}
