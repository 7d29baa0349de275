package pipeline

import (
	"math"
	"slices"
	"sync"

	"github.com/nmrender/nmrender/internal/denoise"
	"github.com/nmrender/nmrender/internal/kernel"
	"github.com/nmrender/nmrender/internal/picture"
	"github.com/nmrender/nmrender/internal/shotlist"
	"github.com/nmrender/nmrender/internal/stage"
)

// developer turns traced rows into a picture as they come, and keeps only those that the denoiser still needs.
type developer struct {
	picture    *picture.Picture
	background [3]float32
	filter     *denoise.Filter // nil for none
	shaded     bool
	threads    int

	rows []denoise.Row
	// The rows before traced have come, and those before developed are in the picture.
	traced, developed int
}

func newDeveloper(shot *shotlist.Shot, v stage.View, threads int) *developer {
	d := &developer{
		picture: picture.New(shot.Width, shot.Height), background: shot.Background.Linear(), threads: threads,
		shaded: shot.Style == shotlist.StyleShaded, rows: make([]denoise.Row, shot.Height),
	}
	d.picture.Blank = true
	if shot.Denoise && shot.Style != shotlist.StyleFlat {
		d.filter = denoise.New(v.Lens, max(v.Samples, v.CameraRays), v.CameraRays)
	}
	return d
}

func (d *developer) take(rows [][]kernel.Pixel) {
	for _, pixels := range rows {
		d.rows[d.traced] = denoise.Row{Pixels: pixels}
		if d.filter != nil {
			d.rows[d.traced] = denoise.Prepare(pixels)
		}
		d.traced++
		d.picture.Blank = d.picture.Blank && !slices.ContainsFunc(pixels, func(p kernel.Pixel) bool { return p.Solid > 0 })
	}
	ready := d.traced
	if ready < len(d.rows) {
		ready = max(ready-denoise.Radius, d.developed)
	}
	var workers sync.WaitGroup
	for worker := range d.threads {
		workers.Go(func() {
			for y := d.developed + worker; y < ready; y += d.threads {
				d.develop(y)
			}
		})
	}
	workers.Wait()
	d.developed = ready
	clear(d.rows[:max(ready-denoise.Radius, 0)])
}

func (d *developer) develop(y int) {
	for x, p := range d.rows[y].Pixels {
		light := p.Light
		if d.filter != nil {
			light = d.filter.Light(d.rows, x, y)
		}
		if d.shaded {
			light = rollOff(light, p.Cover)
		}
		behind := max(1-p.Solid, 0) + fogLight(p, light)
		for c := range light {
			light[c] += float32(behind * d.background[c])
		}
		d.picture.Pix[y*d.picture.Width+x] = light
	}
}

// fogLight returns the share of the background's light that fog adds to a pixel. Fog is only as bright as the place
// where it lies, or it would turn every crevice grey.
func fogLight(p kernel.Pixel, light kernel.Vec3) float32 {
	const glow = 1.5
	if p.Cover <= 0 {
		return p.Solid
	}
	return float32((p.Solid - p.Cover) * min(glow*max(light[0], light[1], light[2])/p.Cover, 1))
}

// rollOff eases the brightest light towards 1 and keeps its hue, which clipping would not. That lets the lights be
// strong enough for the gloom of a crowd.
func rollOff(light kernel.Vec3, cover float32) kernel.Vec3 {
	const knee = 0.65
	brightest := max(light[0], light[1], light[2])
	if cover <= 0 || brightest <= knee*cover {
		return light
	}
	over := (brightest/cover - knee) / (1 - knee)
	scale := (knee + (1-knee)*over/float32(math.Sqrt(float64(1+over*over)))) * cover / brightest
	return kernel.Vec3{light[0] * scale, light[1] * scale, light[2] * scale}
}
