package jobs

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	// ticketVariable carries a ticket in a batch script, which may wait in the queue through an upgrade.
	ticketVariable = "NMRENDER_SUBMITTED"
	ticketVersion  = "v1"
	// stampBytes need only tell an edit from none, and keep a long queue within the size of a variable.
	stampBytes = 6
)

// A ticket holds a cluster's jobs to what was submitted, however much later they start or start again.
type ticket struct {
	// since is the time of submission. Force spares what has been stored after it, so a requeued task resumes.
	since time.Time
	// stamps has one for each sequence.
	stamps []string
}

func (t ticket) String() string {
	return strings.Join(append([]string{ticketVersion, strconv.FormatInt(t.since.UnixNano(), 10)}, t.stamps...), ",")
}

func parseTicket(text string) (ticket, error) {
	if fields := strings.Split(text, ","); len(fields) > 2 && fields[0] == ticketVersion {
		if nanoseconds, err := strconv.ParseInt(fields[1], 10, 64); err == nil {
			return ticket{time.Unix(0, nanoseconds), fields[2:]}, nil
		}
	}
	return ticket{}, fmt.Errorf("%s was not set by this release of nmrender; submit again", ticketVariable)
}

// A stamp stands for a sequence's name and pixels.
type stamp struct{ label, hash string }

// stampsOf also returns the ids of the wwPDB entries that the scenes may use.
func stampsOf(ctx context.Context, sources []string, o Options, report *reporter) (stamps []stamp, ids []string, _ error) {
	var found mistakes
	shelf := newShelf(o, report)
	defer shelf.clear()
	for _, j := range (planner{Options: o, report: report, found: &found}).planJobs(sources, planner.planRender) {
		loaded, err := shelf.load(ctx, j.list)
		if err != nil {
			found.add(err)
			continue
		}
		ids = append(ids, entriesOf(j.list, loaded)...)
		for _, seq := range j.sequences {
			hash := sha256.New()
			_, _ = hash.Write([]byte(seq.label))
			for _, t := range seq.parts {
				key, err := loaded.Fingerprint(t.shot)
				found.add(err)
				_, _ = hash.Write(key[:])
			}
			stamps = append(stamps, stamp{seq.label, hex.EncodeToString(hash.Sum(nil)[:stampBytes])})
		}
	}
	return stamps, ids, asMistake(ctx, found...)
}

var errEdited = errors.New("its list or one of its inputs has changed since it was submitted; submit again")

// edited returns the labels of the sequences that are no longer what was submitted.
func (t ticket) edited(ctx context.Context, sources []string, o Options, report *reporter) ([]string, error) {
	stamps, _, err := stampsOf(ctx, sources, o, report)
	var labels []string
	for _, s := range stamps {
		if !slices.Contains(t.stamps, s.hash) {
			labels = append(labels, s.label)
		}
	}
	return labels, err
}

// readTicket fails the shots of a submitted job that have been edited since, and leaves the others to run.
func (s *supervisor) readTicket(ctx context.Context, sources []string) error {
	text := os.Getenv(ticketVariable)
	if text == "" {
		return nil
	}
	t, err := parseTicket(text)
	if err != nil {
		return &MistakeError{err}
	}
	edited, err := t.edited(ctx, sources, s.options, s.report)
	if err != nil {
		return err
	}
	s.Since, s.Submitted = t.since, true
	s.giveUp(edited, errEdited)
	debug.FreeOSMemory()
	return nil
}
