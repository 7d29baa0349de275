package shotlist

import "fmt"

const minFOV, maxFOV = 0.001, 179 // degrees

func (r *reader) readCamera(shot *table) Camera {
	t := r.table("camera", "the camera of "+shot.where, shot.subtable("camera"))
	built := []Projection{Perspective, Orthographic}
	projection := read(t, "projection", choice(built, "equirect", "dome", "cubemap", "cylinder", "wall")).Or(Perspective)
	if t.faulty["projection"] {
		projection = ""
	}
	c := Camera{projection, r.readStance(t, projection)}
	if t.node == nil {
		c.Site = shot.site()
	}
	t.unbuilt("stereo", "dome_elevation", "warp", "wall")
	t.close()
	return c
}

// readStance reads what cameras and keys share. The projection is empty where it is wrong.
func (r *reader) readStance(t *table, projection Projection) Stance {
	const fullCircle, rightAngle = 360, 90
	widest := float64(maxFOV)
	if projection == "" {
		widest = fullCircle
	}
	s := Stance{
		Site:      t.site(),
		Position:  read(t, "position", point),
		LookAt:    read(t, "look_at", r.target),
		Up:        read(t, "up", direction),
		Azimuth:   read(t, "azimuth", angle),
		Elevation: read(t, "elevation", number(-rightAngle, rightAngle)),
		Distance:  read(t, "distance", extent),
		FOV:       read(t, "fov", number(minFOV, widest)),
		Height:    read(t, "height", extent),
	}
	t.fixed("aperture", "0")
	t.unbuilt("eye_separation", "focus_distance")
	for _, orbit := range []string{"azimuth", "elevation", "distance"} {
		t.atMostOne("position", orbit)
	}
	switch projection {
	case Perspective:
		t.idle(`in perspective; it needs projection = "orthographic"`, "height")
		s.Height = Optional[float64]{}
	case Orthographic:
		t.idle(`in an orthographic view, which takes "height"`, "fov")
		s.FOV = Optional[float64]{}
	}
	return s
}

func (r *reader) target(n *node) (Target, error) {
	if n.is(kindArray) {
		p, err := point(n)
		return Target{Point: p}, err
	}
	if !n.is(kindText) {
		return Target{}, mustBe("[x, y, z] or the name of a placement", n)
	}
	_, err := reference("placement", r.places)(n)
	if err != nil && (r.molecules[n.text] != nil || r.compartments[n.text] != nil) {
		err = advise(err, fmt.Sprintf("give a [[place]] the key name = %s", n))
	}
	return Target{Name: n.text}, err
}

func (r *reader) readKeys(shot *table, projection Projection) []Key {
	var keys []Key
	for i, n := range shot.tables("key") {
		t := r.table("key", fmt.Sprintf("key %d of %s", i+1, shot.where), n)
		time := read(t, "time", number(0, maxSeconds))
		key := Key{
			Time:        time.Value,
			Stance:      r.readStance(t, projection),
			Cuts:        r.readCuts(t),
			ClearRadius: read(t, "clear_radius", reach),
		}
		t.close()
		t.need("time")
		if last := len(keys) - 1; time.Given && last >= 0 && key.Time <= keys[last].Time {
			t.fail("time", fmt.Errorf("must be later than the key before, at %g s", keys[last].Time))
		}
		if !time.Given || t.faulty["time"] {
			shot.faulty["key"] = true
			continue
		}
		keys = append(keys, key)
	}
	return keys
}
