package jobs

import "github.com/nmrender/nmrender/internal/picture"

// An editor fades and joins the frames of a sequence, and hands them to its reels.
type editor struct {
	sequence
	// reels are those of the parts, and then those of the films.
	reels []*reel
	// leaving is the picture that the next one dissolves out of, or nil.
	leaving *picture.Picture
}

func newEditor(seq sequence) *editor {
	e := &editor{sequence: seq}
	for _, t := range seq.takes() {
		e.reels = append(e.reels, &reel{take: t})
	}
	return e
}

// add takes the exposures in the order of the sequence's cues, and may change their pictures.
func (e *editor) add(x exposure) error {
	own := e.reels[x.part]
	if strength := fadeAt(own.shot, x.frame); strength < 1 {
		x.flatten()
		fade(own.shot, x.picture, strength)
	}
	if err := own.add(x.frame, x.picture, x.drawing); err != nil || len(e.films) == 0 {
		return err
	}
	x.flatten()
	if e.leaving != nil {
		dissolve(x.picture, e.leaving, float32(x.frame+1)/float32(e.dissolve+1))
		e.leaving = nil
	} else if e.intoNext(x.cue) >= 0 {
		e.leaving = x.picture
		return nil
	}
	for _, film := range e.reels[len(e.parts):] {
		if err := film.add(x.joined, x.picture, nil); err != nil {
			return err
		}
	}
	return nil
}

// flatten makes the annotation a part of the picture, so that the two fade together.
func (x *exposure) flatten() {
	x.drawing.Paint(x.picture)
	x.drawing = nil
}

func (e *editor) abandon() {
	for _, r := range e.reels {
		r.abandon()
	}
}
