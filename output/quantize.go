package output

import (
	"fmt"
	"image"
	"math"
	"sync"

	"github.com/nmrender/nmrender/internal/picture"
	"github.com/nmrender/nmrender/internal/srgb"
)

const (
	// bucketShift leaves a float32 its exponent and seven bits more, so that no bucket spans a whole sRGB step.
	bucketShift = 16
	bitsOfOne   = 0x3f800000
)

// A quantizer gives the nearest 8-bit sRGB code for linear light, exactly and without a power for each pixel.
type quantizer struct {
	// first holds the code of the least light in each bucket.
	first [bitsOfOne >> bucketShift]uint8
	// next holds, for each code, the light at which the following one begins.
	next [256]float64
}

var sharedQuantizer = sync.OnceValue(func() *quantizer {
	q := new(quantizer)
	for code := range q.next {
		q.next[code] = srgb.Decode((float64(code) + 0.5) / 255)
	}
	var code uint8
	for bucket := range q.first {
		if float64(math.Float32frombits(uint32(bucket)<<bucketShift)) >= q.next[code] {
			code++
		}
		q.first[bucket] = code
	}
	return q
})

// code clamps light to the range from 0 to 1.
func (q *quantizer) code(light float32) uint8 {
	if light <= 0 {
		return 0
	}
	if light >= 1 {
		return math.MaxUint8
	}
	code := q.first[math.Float32bits(light)>>bucketShift]
	if float64(light) >= q.next[code] {
		code++
	}
	return code
}

// quantize returns the picture as an opaque sRGB image.
func quantize(p *picture.Picture) (*image.NRGBA, error) {
	if len(p.Pix) != p.Width*p.Height {
		return nil, fmt.Errorf("a picture of %d x %d holds %d pixels", p.Width, p.Height, len(p.Pix))
	}
	q := sharedQuantizer()
	img := image.NewNRGBA(image.Rect(0, 0, p.Width, p.Height))
	for i, light := range p.Pix {
		r, g, b := light[0], light[1], light[2]
		if sum := float64(r) + float64(g) + float64(b); math.IsNaN(sum) || math.IsInf(sum, 0) {
			return nil, fmt.Errorf("pixel (%d, %d) is not finite: %v", i%p.Width, i/p.Width, light)
		}
		*(*[4]uint8)(img.Pix[4*i:]) = [4]uint8{q.code(r), q.code(g), q.code(b), math.MaxUint8}
	}
	return img, nil
}
