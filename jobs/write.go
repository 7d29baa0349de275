package jobs

import (
	"context"

	"github.com/nmrender/nmrender/internal/picture"
	"github.com/nmrender/nmrender/output"
)

// A destination is one film, one still or one set of numbered frames.
type destination struct {
	name string
	// eye is 1 for the right one of separate eyes, and else 0.
	eye int
	// film is nil for stills.
	film *output.Film
}

// write receives the take's frames in order, and stores each in every output.
func (t take) write(ctx context.Context, pictures <-chan *picture.Picture) error {
	var destinations []destination
	var films []*output.Film
	defer func() {
		for _, film := range films {
			film.Abandon()
		}
	}()
	for _, written := range t.outputs {
		for eye, name := range t.shot.EyeFiles(written) {
			d := destination{name: name, eye: eye}
			if output.IsFilm(name) {
				var err error
				if d.film, err = output.NewFilm(t.path(name, 0), t.settings()); err != nil {
					return err
				}
				films = append(films, d.film)
			}
			destinations = append(destinations, d)
		}
	}

	for frame := t.frames.First; frame <= t.frames.Last; frame++ {
		select {
		case traced := <-pictures:
			if err := t.writeFrame(frame, traced, destinations); err != nil {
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

func (t take) writeFrame(frame int, traced *picture.Picture, destinations []destination) error {
	if t.shot.Slate {
		if err := drawSlates(t.shot, frame, traced); err != nil {
			return err
		}
	}
	eyes := split(t.shot, traced)
	for _, d := range destinations {
		var err error
		if d.film != nil {
			err = d.film.Add(eyes[d.eye])
		} else {
			err = output.WriteStill(t.path(d.name, frame), eyes[d.eye], layoutOf(t.shot))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
