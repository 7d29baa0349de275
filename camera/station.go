package camera

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/shotlist"
)

const (
	defaultFOV  = 35   // degrees
	minDistance = 1e-4 // Å from the camera to what it looks at
	minSine     = 1e-6 // of the angle between two directions that count as different
	fullCircle  = 360  // degrees
)

var vertical = geom.V(0, 1, 0)

// station is a key with nothing left out, except the lengths that are to fit the scene.
type station struct {
	time float64
	site shotlist.Site

	lookAt             geom.Vec
	position           shotlist.Optional[geom.Vec] // held while no key gives an angle or a distance
	azimuth, elevation float64
	distance, height   shotlist.Optional[float64]
	up                 shotlist.Optional[geom.Vec]
	fov                float64

	cuts        []shotlist.Cut
	clearRadius shotlist.Optional[float64]
}

// keysOf returns the keys of a shot, the first of them at time 0 and complete with what the shot itself says.
func keysOf(shot *shotlist.Shot) []shotlist.Key {
	keys := slices.Clone(shot.Keys)
	if len(keys) == 0 {
		keys = []shotlist.Key{{Stance: shotlist.Stance{Site: shot.Camera.Site}}}
	}
	if keys[0].Time > 0 {
		// The camera starts as the shot has it, and waits at the first key in all else.
		keys = slices.Insert(keys, 0, shotlist.Key{Stance: completed(shot.Camera.Stance, keys[0].Stance)})
	}
	first := &keys[0]
	first.Stance = completed(first.Stance, shot.Camera.Stance)
	first.Cuts = shotlist.Given(first.Cuts.Or(shot.Cuts))
	first.ClearRadius = cmp.Or(first.ClearRadius, shot.ClearRadius)
	return keys
}

// completed fills in a stance from another. A position and an angle may then both be given: the angle wins.
func completed(s, from shotlist.Stance) shotlist.Stance {
	if !s.Position.Given {
		s.Position = from.Position
		s.Azimuth, s.Elevation = cmp.Or(s.Azimuth, from.Azimuth), cmp.Or(s.Elevation, from.Elevation)
		s.Distance = cmp.Or(s.Distance, from.Distance)
	}
	s.LookAt, s.Up = cmp.Or(s.LookAt, from.LookAt), cmp.Or(s.Up, from.Up)
	s.FOV, s.Height = cmp.Or(s.FOV, from.FOV), cmp.Or(s.Height, from.Height)
	return s
}

// globeOf returns the frame that azimuth and elevation are measured in. It is the world's where the list gives such
// angles. Between positions, the camera goes round its own up instead, and so never tips over.
func globeOf(keys []shotlist.Key) geom.Quat {
	angular := func(k shotlist.Key) bool { return k.Azimuth.Given || k.Elevation.Given }
	if !keys[0].Up.Given || !keys[0].Position.Given || slices.ContainsFunc(keys, angular) {
		return geom.Identity
	}
	return geom.Between(vertical, keys[0].Up.Value)
}

// stationsOf carries each key's values on to the next.
func stationsOf(shot *shotlist.Shot, keys []shotlist.Key, globe geom.Quat, subject Subject) ([]station, error) {
	var stations []station
	var errs []error
	s := station{lookAt: subject.Centre, fov: defaultFOV}
	for _, key := range keys {
		s.time, s.site = key.Time, key.Site
		s.up, s.height, s.fov = cmp.Or(key.Up, s.up), cmp.Or(key.Height, s.height), key.FOV.Or(s.fov)
		s.cuts, s.clearRadius = key.Cuts.Or(s.cuts), cmp.Or(key.ClearRadius, s.clearRadius)
		if target := key.LookAt.Value; key.LookAt.Given {
			centre, placed := subject.Named[target.Name]
			if s.lookAt = centre; target.Name == "" {
				s.lookAt = target.Point
			} else if !placed {
				errs = append(errs, key.Site.Key("look_at").Errorf("shot %q looks at %q, which is not in the scene", shot.Name, target.Name))
			}
		}
		s.position = cmp.Or(key.Position, s.position)
		if s.position.Given && !s.takeBearings(globe) && !key.Distance.Given && (key.Position.Given || key.LookAt.Given) {
			errs = append(errs, key.Site.Key("position").Errorf("the camera of shot %q looks at its own position, [%g, %g, %g]",
				shot.Name, s.lookAt.X, s.lookAt.Y, s.lookAt.Z))
		}
		if key.Azimuth.Given || key.Elevation.Given || key.Distance.Given {
			s.position = shotlist.Optional[geom.Vec]{}
			s.azimuth, s.elevation = key.Azimuth.Or(s.azimuth), key.Elevation.Or(s.elevation)
			s.distance = cmp.Or(key.Distance, s.distance)
		}
		stations = append(stations, s)
	}
	return stations, errors.Join(errs...)
}

// takeBearings finds the angles and distance of the position, turning the short way from the azimuth held. It
// reports false where the position is what the camera looks at.
func (s *station) takeBearings(globe geom.Quat) bool {
	offset := globe.Inverse().Rotate(s.position.Value.Sub(s.lookAt))
	if offset.Len() < minDistance {
		return false
	}
	level := math.Hypot(offset.X, offset.Z)
	s.distance, s.elevation = shotlist.Given(offset.Len()), degrees(math.Atan2(offset.Y, level))
	if level > minSine*offset.Len() {
		s.azimuth += math.Remainder(degrees(math.Atan2(offset.X, offset.Z))-s.azimuth, fullCircle)
	}
	return true
}

// bearing returns the direction from the target to the camera, and the level direction to the camera's right.
func bearing(globe geom.Quat, azimuth, elevation float64) (back, right geom.Vec) {
	sinA, cosA := math.Sincos(geom.Radians(azimuth))
	sinE, cosE := math.Sincos(geom.Radians(elevation))
	return globe.Rotate(geom.V(sinA*cosE, sinE, cosA*cosE)), globe.Rotate(geom.V(cosA, 0, -sinA))
}

func degrees(radians float64) float64 { return radians * 180 / math.Pi }
