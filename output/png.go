package output

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"io"

	"github.com/disintegration/imaging"
)

const (
	// pngHeaderBytes covers the signature and the IHDR chunk, which every PNG begins with.
	pngHeaderBytes = 33
	// perceptualIntent is the sRGB chunk's rendering intent for pictures.
	perceptualIntent = 0
)

// writePNG adds the sRGB chunk, which the encoder has no setting for.
func writePNG(w io.Writer, img *image.NRGBA) error {
	var plain bytes.Buffer
	if err := imaging.Encode(&plain, img, imaging.PNG); err != nil {
		return err
	}
	for _, part := range [][]byte{plain.Next(pngHeaderBytes), pngChunk("sRGB", perceptualIntent), plain.Bytes()} {
		if _, err := w.Write(part); err != nil {
			return err
		}
	}
	return nil
}

func pngChunk(kind string, data ...byte) []byte {
	body := append([]byte(kind), data...)
	chunk := append(binary.BigEndian.AppendUint32(nil, uint32(len(data))), body...)
	return binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(body))
}
