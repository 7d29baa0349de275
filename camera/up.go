package camera

import (
	"fmt"

	"github.com/nmrender/nmrender/internal/geom"
)

// upAt returns the up of a moment, on a path that gives one.
func (p *Path) upAt(m moment) geom.Vec {
	return turn(p.upOf(p.stations[m.span]), p.upOf(p.stations[m.span+1]), m.share)
}

// upOf returns a station's up. Straight above or below the target, the automatic one is the top of the image.
func (p *Path) upOf(s station) geom.Vec {
	back, right := bearing(p.globe, s.azimuth, s.elevation)
	if back.Cross(vertical).Len() < minSine {
		return s.up.Or(back.Cross(right))
	}
	return s.up.Or(vertical)
}

// checkUp finds the first frame in which the camera looks along a given up, or has just flipped over it.
func (p *Path) checkUp() error {
	const steady = 0.9 // the cosine of a small turn
	if !p.upGiven {
		return nil
	}
	var lastBack, lastUp, lastRight geom.Vec
	for frame := range p.shot.Frames() {
		m := p.momentOf(p.shot.Time(frame))
		back, _ := bearing(p.globe, p.azimuth.at(m), p.elevation.at(m))
		up := p.upAt(m)
		right := up.Cross(back)
		flipped := back.Dot(lastBack) > steady && up.Dot(lastUp) > steady && right.Unit().Dot(lastRight) < -steady
		if right.Len() < minSine || flipped {
			when := ""
			if p.shot.IsFilm() {
				when = fmt.Sprintf(" at frame %d", frame)
			}
			return p.stations[m.span].site.Key("up").Errorf(`the camera of shot %q looks along its "up"%s, so the image has no top`, p.shot.Name, when)
		}
		lastBack, lastUp, lastRight = back, up, right.Unit()
	}
	return nil
}
