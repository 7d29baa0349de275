package pipeline

import (
	"math"
	"slices"
	"sync"

	"github.com/nmrender/nmrender/internal/denoise"
	"github.com/nmrender/nmrender/internal/kernel"
	"github.com/nmrender/nmrender/internal/picture"
	"github.com/nmrender/nmrender/internal/shotlist"
	"github.com/nmrender/nmrender/internal/srgb"
	"github.com/nmrender/nmrender/internal/stage"
)

// developer puts an eye's traced rows into a picture as they come, and keeps only those that the denoiser still needs.
type developer struct {
	picture    *picture.Picture
	eye        eye
	view       *stage.View
	background [3]float32
	filter     *denoise.Filter // nil for none
	threads    int

	rows []denoise.Row
	// The rows before traced have come, and those before developed are in the picture.
	traced, developed int
}

func newDeveloper(into *picture.Picture, e eye, shot *shotlist.Shot, v *stage.View, threads int) *developer {
	d := &developer{picture: into, eye: e, view: v, background: shot.Background.Linear(), threads: threads, rows: make([]denoise.Row, shot.Height)}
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
	pixels := d.rows[y].Pixels
	into := d.picture.Pix[(d.eye.place.Y*len(d.rows)+y)*d.picture.Width+d.eye.place.X*len(pixels):]
	for x := range pixels {
		p := &pixels[x]
		light := p.Light
		if d.filter != nil {
			light = d.filter.Light(d.rows, x, y)
		}
		if d.view.Look.Style == kernel.StyleShaded {
			light = rollOff(light, p.Cover)
		}
		clearSky := max(1-p.Solid-p.Unlit, 0)
		for c := d.eye.first; c < d.eye.end; c++ {
			into[x][c] = d.dim(x, y, light[c]+float32((clearSky+fogLight(p, light, c))*d.background[c]))
		}
	}
}

// dim applies the intensity of a warp mesh. Meshes are calibrated in players that multiply encoded values.
func (d *developer) dim(x, y int, light float32) float32 {
	width, height := int(d.view.Lens.Width), int(d.view.Lens.Height)
	if d.view.Cover == nil || d.view.Cover[y*width+x] == 0 {
		return light
	}
	t := &d.view.Panels[d.view.Cover[y*width+x]-1]
	intensity := t.Origin[2] + t.PerA[2]*(float32(2*x+1)/float32(width)-1) + t.PerB[2]*(1-float32(2*y+1)/float32(height))
	return float32(srgb.Decode(min(max(float64(intensity), 0)*srgb.Encode(float64(light)), 1)))
}

// fogLight returns the share of the background's light that fog adds to one channel of a pixel. Fog is only as bright
// as the place where it lies, and has some of its hue, or it would turn every crevice grey.
func fogLight(p *kernel.Pixel, light kernel.Vec3, channel int) float32 {
	const white, tinted = 0.9, 1.2
	if p.Cover <= 0 {
		return p.Solid
	}
	return float32((p.Solid - p.Cover) * min((white*max(light[0], light[1], light[2])+tinted*light[channel])/p.Cover, 1))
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
