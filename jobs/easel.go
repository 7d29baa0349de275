package jobs

// An assembler makes a sequence's files of its exposures, which come in order. It may change their pictures.
type assembler interface {
	add(exposure) error
	// abandon removes the files that are unfinished.
	abandon()
}

// newAssembler also shows the pictures to a viewer, unless that is nil.
func newAssembler(seq sequence, viewer *entry) assembler {
	if seq.isStill() {
		return &easel{take: seq.parts[0], viewer: viewer}
	}
	return newEditor(seq, viewer)
}

// An easel passes each band of a still to all its outputs, so that a poster is never in memory whole.
type easel struct {
	take
	page   *page
	viewer *entry
}

func (e *easel) add(x exposure) (err error) {
	if e.page == nil {
		if e.page, err = e.newPage(0, x.drawing, nil); err != nil {
			return err
		}
	}
	e.viewer.show(x.picture, e.page.drawing)
	if err := e.page.add(x.picture); err != nil || x.band.Top+x.band.Height < tracedRows(e.shot) {
		return err
	}
	return e.page.finish()
}

func (e *easel) abandon() {
	if e.page != nil {
		e.page.abandon()
	}
}
