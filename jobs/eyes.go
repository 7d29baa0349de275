package jobs

import (
	"image"

	"github.com/nmrender/nmrender/internal/picture"
	"github.com/nmrender/nmrender/internal/shotlist"
	"github.com/nmrender/nmrender/internal/slate"
	"github.com/nmrender/nmrender/output"
)

// layoutOf says what a shot's files tell players. A dome master must have no tags. Nor has a cube map any: the one
// that players know has its upper and lower faces turned.
func layoutOf(shot *shotlist.Shot) output.Layout {
	l := output.Layout{Sphere: shot.Camera.Projection == shotlist.Equirect}
	if l.Sphere || !shot.Camera.Projection.Round() {
		switch shot.Camera.Stereo {
		case shotlist.OverUnder:
			l.Eyes = output.OverUnder
		case shotlist.SideBySide:
			l.Eyes = output.SideBySide
		}
	}
	return l
}

// split returns the picture for each of an output's EyeFiles.
func split(shot *shotlist.Shot, traced *picture.Picture) []*picture.Picture {
	if shot.Camera.Stereo != shotlist.Separate {
		return []*picture.Picture{traced}
	}
	return []*picture.Picture{traced.Rows(0, shot.Height), traced.Rows(shot.Height, 2*shot.Height)}
}

// drawSlates labels the dome master of each eye.
func drawSlates(shot *shotlist.Shot, frame int, traced *picture.Picture) error {
	for y := 0; y < traced.Height; y += shot.Height {
		for x := 0; x < traced.Width; x += shot.Width {
			master := image.Rect(x, y, x+shot.Width, y+shot.Height)
			if err := slate.Draw(traced, master, shot.Name, frame, shot.FPS); err != nil {
				return err
			}
		}
	}
	return nil
}
