package jobs

import (
	"context"
	"errors"
	"fmt"
)

// Encode writes the outputs that are not up to date from the frames in the store, with no device and no packing. A shot
// that lacks any frame fails, and its error lists them. Otherwise it checks and fails as Render does.
//
// Force writes every output again. Encode takes all frames, so Frames, Shard and NoStore must not be set.
func Encode(ctx context.Context, sources []string, o Options) error {
	if o.Frames != nil || o.Shard != nil || o.NoStore {
		return &MistakeError{errors.New("encode takes all frames from the store, so it has no --frames, --shard or --no-store")}
	}
	r, err := prepare(ctx, sources, o, toEncode.reported())
	if err != nil {
		return err
	}
	defer r.close()
	return r.queue(ctx, "there is nothing to encode", r.makeFiles)
}

// refusal is the error of a shoot that has pieces missing, and no means to trace them.
func (s *shoot) refusal() error {
	missing, due := s.missingPieces(), len(s.seq.duePieces())
	advice := "run render again to fill the gaps"
	switch {
	case s.submitted && s.Force:
		advice = "with --force, frames from before the submission don't count; submit again"
	case len(missing) == due:
		advice = "render first, with the same list, --out, --store, --size and --quality"
	}
	return fmt.Errorf("missing %s (%d of %d %ss) in %s; %s",
		s.seq.describe(missing), len(missing), len(s.seq.pieces()), s.seq.unit(), s.storeFolder(), advice)
}
