package output

import (
	"cmp"
	"strconv"

	"github.com/asticode/go-astiav"

	"github.com/nmrender/nmrender/internal/cause"
	"github.com/nmrender/nmrender/internal/libav"
)

const (
	// soundRate, in Hz, is the one that editing programs expect and the one that Opus has.
	soundRate = 48000
	// soundBlock is the samples in a packet, where the codec leaves that open.
	soundBlock = 1024
)

// A soundCodec is a way to store a film's sound.
type soundCodec struct {
	encoder string
	format  astiav.SampleFormat
	// channelRate is the bits a second for each channel; 0 for a lossless codec.
	channelRate int
	options     []option
}

var (
	aac  = soundCodec{"aac", astiav.SampleFormatFltp, 128_000, nil}
	opus = soundCodec{"libopus", astiav.SampleFormatFlt, 96_000, nil}
	flac = soundCodec{"flac", astiav.SampleFormatS32, 0, []option{{"bits_per_raw_sample", "24"}}}
	pcm  = soundCodec{"pcm_s24le", astiav.SampleFormatS32, 0, nil}
)

// samplesIn returns how long so many frames of a film last.
func samplesIn(frames int64, s Settings) int64 {
	count, seconds := frameRate(s)
	return astiav.RescaleQ(frames, astiav.NewRational(seconds, count), astiav.NewRational(1, soundRate))
}

// check decodes all that the film will use, so that damage shows before hours of rendering.
func (c *soundCodec) check(s Settings) error {
	if err := checkEncoder(c.encoder, "the audio"); err != nil {
		return err
	}
	source, err := c.openSource(s.Audio)
	if err != nil {
		return err
	}
	defer source.Close()
	frame := astiav.AllocFrame()
	defer frame.Free()
	for done, all := int64(0), max(samplesIn(int64(s.Frames), s), 1); done < all; done += soundBlock {
		read, err := source.Read(frame, soundBlock)
		frame.Unref()
		if err == nil && read == 0 && done == 0 {
			err = libav.ErrNoSound
		}
		if err != nil || read == 0 {
			return unreadable(s.Audio, err)
		}
	}
	return nil
}

func (c *soundCodec) openSource(path string) (*libav.Sound, error) {
	captureLog()
	complaint.Store(nil)
	source, err := libav.OpenSound(path, c.format, soundRate)
	return source, unreadable(path, err)
}

func unreadable(path string, err error) error {
	return explained("can't read the audio "+path, cause.WithoutPath(err))
}

// A soundTrack keeps pace with a film's frames.
type soundTrack struct {
	*track
	path   string
	source *libav.Sound
}

func (c *soundCodec) newTrack(file *astiav.FormatContext, path string) (*soundTrack, error) {
	source, err := c.openSource(path)
	if err != nil {
		return nil, err
	}
	t := &soundTrack{newTrack(file, c.encoder), path, source}
	if err = source.Configure(t.context); err == nil {
		rate := option{"b", strconv.Itoa(c.channelRate * t.context.ChannelLayout().NbChannels())}
		err = t.open(append([]option{rate}, c.options...))
	}
	if err != nil {
		t.free()
		return nil, err
	}
	return t, nil
}

// startAtZero is for Matroska, which states an encoder's lead-in in its header. Were the first packet's time negative
// as well, the muxer would delay the pictures.
func (t *soundTrack) startAtZero() {
	var leadIn int64
	t.retime = func(p *astiav.Packet) {
		leadIn = max(leadIn, -p.Pts())
		p.SetPts(p.Pts() + leadIn)
		p.SetDts(p.Dts() + leadIn)
	}
}

// advance encodes the whole blocks before a sample.
func (t *soundTrack) advance(end int64) error {
	block := cmp.Or(t.context.FrameSize(), soundBlock)
	for t.ticks+int64(block) <= end {
		if err := t.copy(block); err != nil {
			return err
		}
	}
	return nil
}

// finish follows advance, with the same end.
func (t *soundTrack) finish(end int64) error {
	if t.ticks < end {
		if err := t.copy(int(end - t.ticks)); err != nil {
			return err
		}
	}
	return explained("encoding the last sound", t.encode(nil))
}

func (t *soundTrack) copy(samples int) error {
	if _, err := t.source.Read(t.frame, samples); err != nil {
		return unreadable(t.path, err)
	}
	return explained("encoding the sound", t.send(samples))
}

func (t *soundTrack) free() {
	t.source.Close()
	t.track.free()
}
