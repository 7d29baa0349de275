package shotlist

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"unicode/utf16"

	"github.com/nmrender/nmrender/internal/cause"
)

const (
	markUTF8    = "\xef\xbb\xbf"
	markUTF16LE = "\xff\xfe"
	markUTF16BE = "\xfe\xff"
)

// decodeText returns UTF-8 without a byte-order mark, whose lines end in LF or CRLF.
func decodeText(data []byte) []byte {
	text := toUTF8(data)
	if endsLinesInCR(text) {
		return bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	}
	return text
}

// endsLinesInCR recognises what Excel saves as "CSV (Macintosh)".
func endsLinesInCR(text []byte) bool {
	return bytes.IndexByte(text, '\n') < 0 && bytes.IndexByte(text, '\r') >= 0
}

func toUTF8(data []byte) []byte {
	var order binary.ByteOrder
	switch {
	case bytes.HasPrefix(data, []byte(markUTF16LE)):
		order = binary.LittleEndian
	case bytes.HasPrefix(data, []byte(markUTF16BE)):
		order = binary.BigEndian
	default:
		return bytes.TrimPrefix(data, []byte(markUTF8))
	}
	units := make([]uint16, len(data)/2-1)
	for i := range units {
		units[i] = order.Uint16(data[2*i+2:])
	}
	return []byte(string(utf16.Decode(units)))
}

// checkFile says why a path can't be read as a file, without repeating the path.
func checkFile(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return cause.WithoutPath(err)
	}
	if info.IsDir() {
		return errors.New("it is a folder")
	}
	return nil
}
