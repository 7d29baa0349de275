package jobs

import (
	"context"
	"errors"
	"slices"

	"github.com/nmrender/nmrender/pipeline"
)

// A stocktake is what is left to do of a sequence.
type stocktake struct {
	seq   sequence
	vault vault
	// pieces are those to go through, and missing the indices of those that the vault lacks.
	pieces  []piece
	missing []int
	// upToDate says that no file is due, and previewed that the pieces are all there are, for the report to show.
	upToDate, previewed bool
}

// takeStock looks at a sequence's files, and at the pieces that those which are due are made of.
func (r *run) takeStock(ctx context.Context, seq sequence) (stocktake, error) {
	if err := errors.Join(r.audit(seq)...); err != nil {
		return stocktake{}, err
	}
	all := seq.pieces()
	s := stocktake{seq: seq, vault: r.vaultOf(seq)}
	s.upToDate = !slices.ContainsFunc(all, seq.isDue)
	// Shards may have written every file, but none has seen the whole.
	s.previewed = seq.entry != nil && seq.isWhole() && (!s.upToDate || !r.traces)
	for _, p := range all {
		if err := ctx.Err(); err != nil {
			return s, err
		}
		if !seq.isDue(p) && !s.previewed {
			continue
		}
		switch facts, sound := s.vault.stat(p); {
		case sound:
			seq.record(p, facts, nil)
			if facts.Revision != pipeline.Revision {
				r.report.warnf("%s: some stored frames are from a version that draws differently; --force renders them again", seq.label)
			}
		case seq.isDue(p):
			s.missing = append(s.missing, len(s.pieces))
		default:
			// Nothing is traced for a preview alone.
			s.previewed = false
			continue
		}
		s.pieces = append(s.pieces, p)
	}
	return s, nil
}

func (s stocktake) missingPieces() []piece {
	missing := make([]piece, len(s.missing))
	for i, index := range s.missing {
		missing[i] = s.pieces[index]
	}
	return missing
}
