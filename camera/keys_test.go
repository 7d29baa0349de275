package camera

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/noise"
	"github.com/nmrender/nmrender/internal/shotlist"
)

var farGoal = Subject{Named: map[string]geom.Vec{"goal": geom.V(20000, 14000, 0)}}

func TestDiveIsOneSteadyFall(t *testing.T) {
	for _, keys := range []string{
		"key = [{ time = 0, distance = '20 um' }, { time = 10, distance = '10 nm', look_at = 'goal' }]",
		"camera.projection = 'orthographic'\nkey = [{ time = 0, height = '20 um' }, { time = 10, height = '10 nm', look_at = 'goal' }]",
	} {
		p := pathOf(t, keys, farGoal)
		for frame := range 300 {
			if ratio := p.At(frame+1).Height / p.At(frame).Height; math.Abs(ratio-math.Pow(2000, -1.0/300)) > 1e-9 {
				t.Fatalf("frame %d shrinks by %g", frame, ratio)
			}
		}
		expectGoalCloses(t, p, 300)
	}
}

func TestGoalStaysInViewWhenADiveEasesInAndOut(t *testing.T) {
	expectGoalCloses(t, pathOf(t, `key = [{ time = 0, distance = "20 um" }, { time = 1 },
		{ time = 10, distance = "10 nm", look_at = "goal" }, { time = 12, azimuth = 90 }]`, farGoal), 300)
}

// expectGoalCloses holds that the goal only ever moves towards the centre of the image, and gets there.
func expectGoalCloses(t *testing.T, p *Path, arrival int) {
	t.Helper()
	last := 50.0
	for frame := range arrival + 1 {
		x, y, ok := p.At(frame).Pixel(farGoal.Named["goal"], 100, 100)
		off := math.Hypot(x-50, y-50)
		if !ok || off > last+1e-6 || frame == arrival && off > 1e-6 {
			t.Fatalf("in frame %d the goal is %g pixels off centre, after %g", frame, off, last)
		}
		last = off
	}
}

func TestPathsMeetTheirKeysSmoothlyAndWithoutOvershoot(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		seed := noise.Key(rapid.Uint64().Draw(t, "seed"))
		shot := &shotlist.Shot{Width: 16, Height: 9, FPS: 30, Camera: shotlist.Camera{Projection: Perspective}}
		for i := range rapid.IntRange(2, 6).Draw(t, "keys") {
			k := seed.At(i)
			distance := 100 * math.Pow(rapid.SampledFrom([]float64{1, 1.1, 1000}).Draw(t, "range"), k.Of("distance").Float())
			shot.Keys = append(shot.Keys, shotlist.Key{Time: shot.Duration, Stance: shotlist.Stance{
				Position: shotlist.Given(k.InCube().Scale(100).Add(k.Of("from").Direction().Scale(distance))),
				LookAt:   shotlist.Given(shotlist.Target{Point: k.InCube().Scale(100)}),
			}})
			shot.Duration += 1 + 3*k.Of("time").Float()
		}
		p, err := NewPath(shot, Subject{})
		if err != nil {
			t.Fatal(err)
		}
		for i, key := range shot.Keys[1:] {
			const step = 1e-6 // s
			before, v, after := p.atTime(key.Time-step), p.atTime(key.Time), p.atTime(key.Time+step)
			if v.Position.Dist(key.Position.Value) > 1e-6 || v.LookAt.Dist(key.LookAt.Value.Point) > 1e-6 {
				t.Fatalf("key %d is missed", i+1)
			}
			kink := after.Position.Sub(v.Position).Dist(v.Position.Sub(before.Position)) / step / v.Distance()
			if i+2 < len(shot.Keys) && kink > 0.01 {
				t.Fatalf("the velocity jumps by %g distances a second at key %d", kink, i+1)
			}
			start := p.atTime(shot.Keys[i].Time)
			for share := 0.05; share < 1; share += 0.05 {
				d := p.atTime(mix(shot.Keys[i].Time, key.Time, share)).Distance()
				if d < min(start.Distance(), v.Distance())-1e-6 || d > max(start.Distance(), v.Distance())+1e-6 {
					t.Fatalf("the distance overshoots before key %d", i+1)
				}
			}
		}
	})
}

func TestWhatAKeyLeavesOutIsHeld(t *testing.T) {
	for keys, want := range map[string][]geom.Vec{ // positions at 0, 1, 2 s
		"key = [{ time = 0, position = [30, 40, 0] }, { time = 2, distance = 0.5 }]":                      {{X: 30, Y: 40}, {X: 3, Y: 4}, {X: 0.3, Y: 0.4}},
		"key = [{ time = 0, position = [0, 0, 9] }, { time = 2, look_at = [90, 0, 0] }]":                  {{Z: 9}, {Z: 9}, {Z: 9}},
		"key = [{ time = 0, distance = 9 }, { time = 2, look_at = [90, 0, 0] }]":                          {{Z: 9}, {X: 45, Z: 9}, {X: 90, Z: 9}},
		"key = [{ time = 0, distance = 9 }, { time = 2, azimuth = 360 }]":                                 {{Z: 9}, {Z: -9}, {Z: 9}},
		"key = [{ time = 0, position = [3, 0, -4] }, { time = 2, position = [-3, 0, -4] }]":               {{X: 3, Z: -4}, {Z: -5}, {X: -3, Z: -4}},
		"key = [{ time = 0, position = [4, 3, 0], up = [0, 0, 1] }, { time = 2, position = [-4, 3, 0] }]": {{X: 4, Y: 3}, {Y: 5}, {X: -4, Y: 3}},
		"camera.distance = 100\nkey = [{ time = 2, distance = 1, azimuth = 90 }]":                         {{X: 100}, {X: 10}, {X: 1}},
		"camera.position = [0, 0, 100]\nkey = [{ time = 2, distance = 1 }]":                               {{Z: 100}, {Z: 10}, {Z: 1}},
		"camera.position = [0, 0, 9]\nkey = [{ time = 2, azimuth = 180 }]":                                {{Z: 9}, {X: 9}, {Z: -9}},
		"duration = 3\nkey = [{ time = 0, distance = 4 }, { time = 1, distance = 2 }]":                    {{Z: 4}, {Z: 2}, {Z: 2}},
	} {
		p := pathOf(t, keys, Subject{})
		for second, position := range want {
			expectNear(t, keys, p.At(30*second).Position, position)
		}
	}
}

func TestCutsAndClearRadiusMove(t *testing.T) {
	p := pathOf(t, `duration = 4
cut = [{ point = [0, 0, 10], normal = [0, 0, 1] }]
key = [{ time = 1, clear_radius = 10 },
	{ time = 2, clear_radius = 30, cut = [{ point = [0, 0, -30], normal = [1, 0, 0] }, { center = [0, 0, 0], radius = 5 }] }]`, Subject{})
	v := p.At(45)
	if !p.At(29).AutoClear || v.AutoClear || v.ClearRadius != 20 || len(v.Cuts) != 1 || len(p.At(60).Cuts) != 2 {
		t.Fatalf("half way, the view is %+v", v)
	}
	expectNear(t, "the point", v.Cuts[0].Point, geom.V(0, 0, -10))
	expectNear(t, "the normal", v.Cuts[0].Normal, geom.V(1, 0, 1).Unit())
}
