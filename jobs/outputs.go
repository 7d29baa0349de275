package jobs

import (
	"context"
	"fmt"

	"github.com/nmrender/nmrender/internal/shotlist"
	"github.com/nmrender/nmrender/output"
)

// checkOutputs finds the files that can't be written, and those that two shots want.
func checkOutputs(ctx context.Context, jobs []job, found *mistakes) {
	files := newRegister()
	for _, j := range jobs {
		files.addInputs(ctx, j.list)
	}
	for _, j := range jobs {
		for _, t := range j.takes {
			for _, name := range t.files() {
				if err := t.checkOutput(name, files); err != nil {
					found.add(t.shot.Site.Key("output").Errorf("shot %q: %w", t.shot.Name, err))
				}
			}
		}
	}
}

func (t take) checkOutput(name string, files *register) error {
	role := fmt.Sprintf("also an output of shot %q (%s)", t.shot.Name, t.shot.Site)
	last := t.frames.First
	if shotlist.IsNumbered(name) {
		last = t.frames.Last
	}
	for frame := t.frames.First; frame <= last; frame++ {
		if err := files.claim(t.path(name, frame), role); err != nil {
			return err
		}
	}
	return output.Check(t.path(name, t.frames.First), t.settings())
}
