package output

import (
	"encoding/binary"
	"fmt"
	"image"

	"github.com/disintegration/imaging"
)

const (
	jpegQuality = 95
	// jpegMaxSide is the most pixels that libjpeg reads, a little less than the format holds.
	jpegMaxSide = 65500
	// jpegStartBytes is the marker that every JPEG begins with.
	jpegStartBytes = 2

	jpegApp0, jpegApp1, jpegApp2 = 0xe0, 0xe1, 0xe2
	// jfif is version 1.02, with square pixels of no stated size and no thumbnail.
	jfif    = "JFIF\x00\x01\x02\x00\x00\x01\x00\x01\x00\x00"
	jpegXMP = "http://ns.adobe.com/xap/1.0/\x00"
	// jpegProfile announces part 1 of 1.
	jpegProfile = "ICC_PROFILE\x00\x01\x01"
)

func checkJPEG(s Settings) error {
	if max(s.Width, s.Height) > jpegMaxSide {
		return fmt.Errorf("the size %d x %d is too large for JPEG, which holds %d pixels on a side; write a PNG instead",
			s.Width, s.Height, jpegMaxSide)
	}
	return nil
}

func writeJPEG(w stillFile, img *image.NRGBA, xmp []byte) error {
	tags := jpegSegment(jpegApp0, jfif)
	if xmp != nil {
		tags = append(tags, jpegSegment(jpegApp1, jpegXMP+string(xmp))...)
	}
	tags = append(tags, jpegSegment(jpegApp2, jpegProfile+string(srgbProfile()))...)
	return imaging.Encode(&splice{w, jpegStartBytes, tags}, img, imaging.JPEG, imaging.JPEGQuality(jpegQuality))
}

func jpegSegment(marker byte, data string) []byte {
	const lengthBytes = 2
	return append(binary.BigEndian.AppendUint16([]byte{0xff, marker}, uint16(lengthBytes+len(data))), data...)
}
