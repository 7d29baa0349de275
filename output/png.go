package output

import (
	"encoding/binary"
	"hash/crc32"
	"image"

	"github.com/disintegration/imaging"
)

const (
	// pngHeaderBytes covers the signature and the IHDR chunk, which every PNG begins with.
	pngHeaderBytes = 33
	// perceptualIntent is the sRGB chunk's rendering intent for pictures.
	perceptualIntent = "\x00"
	// pngXMP is the keyword of XMP's text chunk, and the empty fields for compression, language and translation.
	pngXMP = "XML:com.adobe.xmp\x00\x00\x00\x00\x00"
)

func writePNG(w stillFile, img *image.NRGBA, xmp []byte) error {
	tags := pngChunk("sRGB", perceptualIntent)
	if xmp != nil {
		tags = append(tags, pngChunk("iTXt", pngXMP+string(xmp))...)
	}
	return imaging.Encode(&splice{w, pngHeaderBytes, tags}, img, imaging.PNG)
}

func pngChunk(kind, data string) []byte {
	body := []byte(kind + data)
	chunk := append(binary.BigEndian.AppendUint32(nil, uint32(len(data))), body...)
	return binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(body))
}
