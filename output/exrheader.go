package output

import (
	"encoding/binary"
	"math"
	"slices"
)

// exrHeader returns what precedes the table of offsets. Its numbers, as all of the format's, have the low byte first.
func exrHeader(s Settings, channels []exrChannel) []byte {
	const increasingY = 0
	var list []byte
	for _, c := range channels {
		// Not perceptually linear, and sampled at every pixel.
		list = slices.Concat(list, []byte(c.name+"\x00"), exrInts(int(c.kind), 0, 1, 1))
	}
	window := exrInts(0, 0, s.Width-1, s.Height-1)
	var density []byte
	if s.DPI != 0 {
		density = exrFloats(float32(s.DPI))
	}
	return slices.Concat([]byte(exrMagic),
		exrAttribute("channels", "chlist", append(list, 0)),
		// The x and y of sRGB's red, green, blue and white.
		exrAttribute("chromaticities", "chromaticities", exrFloats(0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329)),
		exrAttribute("comments", "string", []byte(plainText(s.Description))),
		exrAttribute("compression", "compression", []byte{exrZIP}),
		exrAttribute("dataWindow", "box2i", window),
		exrAttribute("displayWindow", "box2i", window),
		exrAttribute("lineOrder", "lineOrder", []byte{increasingY}),
		exrAttribute("pixelAspectRatio", "float", exrFloats(1)),
		exrAttribute("screenWindowCenter", "v2f", exrFloats(0, 0)),
		exrAttribute("screenWindowWidth", "float", exrFloats(1)),
		exrAttribute("software", "string", []byte(plainText(s.Software))),
		exrAttribute("xDensity", "float", density),
		[]byte{0})
}

// exrAttribute returns nothing for no value.
func exrAttribute(name, kind string, value []byte) []byte {
	if len(value) == 0 {
		return nil
	}
	return slices.Concat([]byte(name+"\x00"+kind+"\x00"), exrInts(len(value)), value)
}

func exrInts(numbers ...int) []byte {
	var data []byte
	for _, n := range numbers {
		data = binary.LittleEndian.AppendUint32(data, uint32(n))
	}
	return data
}

func exrFloats(numbers ...float32) []byte {
	var data []byte
	for _, n := range numbers {
		data = binary.LittleEndian.AppendUint32(data, math.Float32bits(n))
	}
	return data
}
