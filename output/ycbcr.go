package output

import "image"

// ITU-R BT.709's luma weights and its 8-bit video range. The weights are fixed-point numbers, so that every
// processor gives the same bytes.
const (
	weightBits = 16
	weightOne  = 1 << weightBits

	lumaRed   = 0.2126
	lumaBlue  = 0.0722
	lumaGreen = 1 - lumaRed - lumaBlue

	lumaBlack   = 16
	lumaScale   = 219.0 / 255
	chromaGrey  = 128
	chromaScale = 224.0 / 255
)

// weights turn red, green and blue into one component.
type weights [3]int32

func newWeights(scale, red, green, blue float64) weights {
	scale *= weightOne
	return weights{int32(scale * red), int32(scale * green), int32(scale * blue)}
}

func (w *weights) apply(r, g, b int32) int32 { return w[0]*r + w[1]*g + w[2]*b }

var (
	lumaWeights = newWeights(lumaScale, lumaRed, lumaGreen, lumaBlue)
	blueWeights = newWeights(chromaScale/(2*(1-lumaBlue)), -lumaRed, -lumaGreen, 1-lumaBlue)
	redWeights  = newWeights(chromaScale/(2*(1-lumaRed)), 1-lumaRed, -lumaGreen, -lumaBlue)
)

// planes420 returns the Y, Cb and Cr planes of an image of even size, one after the other.
func planes420(img *image.NRGBA) []byte {
	width, height := img.Rect.Dx(), img.Rect.Dy()
	pixels := width * height
	planes := make([]byte, pixels*3/2)
	for i := range pixels {
		p := img.Pix[4*i : 4*i+3]
		planes[i] = uint8(lumaBlack + (lumaWeights.apply(int32(p[0]), int32(p[1]), int32(p[2]))+weightOne/2)>>weightBits)
	}

	// H.264 sites chroma on the even columns and between the rows: taps of 1 2 1 across and 1 1 down, 8 in all.
	const sumBits = weightBits + 3
	const half = 1 << (sumBits - 1)
	i := pixels
	for y := 0; y < height; y += 2 {
		upper, lower := img.Pix[y*img.Stride:], img.Pix[(y+1)*img.Stride:]
		column := func(at int) int32 { return int32(upper[at]) + int32(lower[at]) }
		for x := 0; x < width; x += 2 {
			left, here := 4*max(x-1, 0), 4*x
			var sum [3]int32
			for c := range sum {
				sum[c] = column(left+c) + 2*column(here+c) + column(here+4+c)
			}
			planes[i] = uint8(chromaGrey + (blueWeights.apply(sum[0], sum[1], sum[2])+half)>>sumBits)
			planes[i+pixels/4] = uint8(chromaGrey + (redWeights.apply(sum[0], sum[1], sum[2])+half)>>sumBits)
			i++
		}
	}
	return planes
}
