package output

import (
	"errors"
	"fmt"
	"image"
	"slices"

	"github.com/asticode/go-astiav"
)

// A recipe names an encoder and a container of FFmpeg's, with their options.
type recipe struct {
	encoder, container               string
	encoderOptions, containerOptions []option
}

type option struct{ name, value string }

// bt709Tags say what planes420 makes.
var bt709Tags = []option{
	{"colorspace", "bt709"},
	{"color_primaries", "bt709"},
	{"color_trc", "bt709"},
	{"color_range", "tv"},
	{"chroma_sample_location", "left"},
}

// ffmpeg is the encoder that FFmpeg's libraries provide.
type ffmpeg struct {
	// raw is a rawvideo decoder: the binding has no other way to put pixels in a frame.
	raw, codec *astiav.CodecContext
	container  *astiav.FormatContext
	stream     *astiav.Stream
	file       *astiav.IOContext
	packet     *astiav.Packet
	frame      *astiav.Frame
	frames     int64
}

func checkEncoder(name string) error {
	if astiav.FindEncoderByName(name) == nil {
		return fmt.Errorf("this machine's FFmpeg libraries have no %s encoder; write numbered PNG frames instead", name)
	}
	return nil
}

func newFFmpeg(file string, s Settings, r recipe) (encoder, error) {
	captureLog()
	e := &ffmpeg{file: astiav.NewIOContext(), packet: astiav.AllocPacket(), frame: astiav.AllocFrame()}
	err := e.openCodecs(s, r)
	if err == nil {
		// Without the protocol, FFmpeg would take whatever stands before a colon for one.
		err = e.openContainer("file:"+file, r)
	}
	if err != nil {
		e.free()
		return nil, explained("starting the encoder", err)
	}
	return e, nil
}

func (e *ffmpeg) openCodecs(s Settings, r recipe) error {
	raw, codec := astiav.FindDecoder(astiav.CodecIDRawvideo), astiav.FindEncoderByName(r.encoder)
	e.raw, e.codec = astiav.AllocCodecContext(raw), astiav.AllocCodecContext(codec)
	for _, c := range []*astiav.CodecContext{e.raw, e.codec} {
		c.SetWidth(s.Width)
		c.SetHeight(s.Height)
		c.SetPixelFormat(astiav.PixelFormatYuv420P)
		c.SetSampleAspectRatio(astiav.NewRational(1, 1))
	}
	if err := e.raw.Open(raw, nil); err != nil {
		return err
	}
	frames, seconds := rateFraction(s.FPS)
	e.codec.SetFramerate(astiav.NewRational(frames, seconds))
	e.codec.SetTimeBase(astiav.NewRational(seconds, frames))
	options := slices.Concat(r.encoderOptions, bt709Tags, []option{{"flags", "+global_header+bitexact"}})
	return withOptions(options, func(d *astiav.Dictionary) error { return e.codec.Open(codec, d) })
}

func (e *ffmpeg) openContainer(url string, r recipe) error {
	container, err := astiav.AllocOutputFormatContext(nil, r.container, url)
	if err != nil {
		return err
	}
	e.container, e.stream = container, container.NewStream(nil)
	e.stream.SetTimeBase(e.codec.TimeBase())
	if err := e.stream.CodecParameters().FromCodecContext(e.codec); err != nil {
		return err
	}
	if err := e.file.Open(url, astiav.NewIOContextFlags(astiav.IOContextFlagWrite)); err != nil {
		return err
	}
	container.SetPb(e.file)
	return withOptions(slices.Concat(r.containerOptions, []option{{"fflags", "+bitexact"}}), container.WriteHeader)
}

// withOptions calls open, and reports an option that FFmpeg has not taken.
func withOptions(options []option, open func(*astiav.Dictionary) error) error {
	d := astiav.NewDictionary()
	defer d.Free()
	for _, o := range options {
		if err := d.Set(o.name, o.value, 0); err != nil {
			return err
		}
	}
	if err := open(d); err != nil {
		return err
	}
	if left := d.Get("", nil, astiav.NewDictionaryFlags(astiav.DictionaryFlagIgnoreSuffix)); left != nil {
		return fmt.Errorf("unknown option %q", left.Key())
	}
	return nil
}

func (e *ffmpeg) add(img *image.NRGBA) error {
	defer e.frame.Unref()
	if err := e.load(planes420(img)); err != nil {
		return explained("passing on the pixels", err)
	}
	e.frame.SetPts(e.frames)
	e.frames++
	// The decoder calls each frame a key frame, and the encoder would obey.
	e.frame.SetPictureType(astiav.PictureTypeNone)
	return explained("encoding", e.encode(e.frame))
}

// load puts pixels in e.frame.
func (e *ffmpeg) load(planes []byte) error {
	defer e.packet.Unref()
	if err := e.packet.FromData(planes); err != nil {
		return err
	}
	if err := e.raw.SendPacket(e.packet); err != nil {
		return err
	}
	return e.raw.ReceiveFrame(e.frame)
}

// encode writes all the packets that a frame releases; nil releases the last ones.
func (e *ffmpeg) encode(frame *astiav.Frame) error {
	err := e.codec.SendFrame(frame)
	for err == nil {
		err = e.codec.ReceivePacket(e.packet)
		if errors.Is(err, astiav.ErrEagain) || errors.Is(err, astiav.ErrEof) {
			return nil
		}
		if err == nil {
			// Without a duration, the last frame lies beyond the end of the film.
			e.packet.SetDuration(1)
			e.packet.RescaleTs(e.codec.TimeBase(), e.stream.TimeBase())
			err = e.container.WriteInterleavedFrame(e.packet)
		}
	}
	return err
}

func (e *ffmpeg) finish() error {
	if err := e.encode(nil); err != nil {
		return explained("encoding the last frames", err)
	}
	if err := e.container.WriteTrailer(); err != nil {
		return explained("writing the index", err)
	}
	return explained("closing the file", e.file.Closep())
}

func (e *ffmpeg) free() {
	if e.container != nil {
		e.container.Free()
	}
	_ = e.file.Closep()
	e.raw.Free()
	e.codec.Free()
	e.packet.Free()
	e.frame.Free()
}
