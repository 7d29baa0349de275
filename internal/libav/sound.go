package libav

// #include "bridge.h"
import "C"

import (
	"errors"
	"fmt"
	"os"

	"github.com/asticode/go-astiav"
)

// maxChannels is that of 7.1.
const maxChannels = 8

// ErrNoSound is for a file that has no sound track, or an empty one.
var ErrNoSound = errors.New("it holds no sound")

// Sound is a sound file that is being read, with endless silence after it.
type Sound struct{ c *C.Sound }

// OpenSound opens a local file, to be read in a sample format and at a rate in Hz. Close must follow.
func OpenSound(path string, format astiav.SampleFormat, rate int) (*Sound, error) {
	if info, err := os.Stat(path); err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() {
		return nil, errors.New("it is not an ordinary file")
	}
	s := new(Sound)
	// Without the protocol, FFmpeg would take whatever stands before a colon for one.
	err := failure(C.sound_open(&s.c, cText("file:"+path), C.enum_AVSampleFormat(format), C.int(rate)))
	switch {
	case errors.Is(err, astiav.ErrStreamNotFound):
		err = ErrNoSound
	case err == nil && C.sound_channels(s.c) > maxChannels:
		err = fmt.Errorf("it has %d channels, and a film holds up to %d", C.sound_channels(s.c), maxChannels)
	case err == nil:
		return s, nil
	}
	s.Close()
	return nil, err
}

// Configure gives an encoder the format, rate and channels of what Read delivers.
func (s *Sound) Configure(encoder *astiav.CodecContext) error {
	return failure(C.sound_configure(s.c, cCodec(encoder)))
}

// Read fills an empty frame with the next samples, and returns how many of them come from the file.
func (s *Sound) Read(frame *astiav.Frame, samples int) (int, error) {
	read := C.sound_read(s.c, cFrame(frame), C.int(samples))
	return max(int(read), 0), failure(read)
}

// Close frees the file and its decoder.
func (s *Sound) Close() { C.sound_close(s.c) }
