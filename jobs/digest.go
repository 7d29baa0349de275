package jobs

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"

	"github.com/nmrender/nmrender/output"
)

// sum hashes all that a take's files have in common: the pixels of the parts that it shows, and what is done to them
// after tracing. A sound track counts by its contents.
func (t take) sum(parts []take, dissolve int) (sum [sha256.Size]byte, err error) {
	h := sha256.New()
	for _, part := range parts {
		fmt.Fprintf(h, "part %x fades %g %g\n", part.key, part.shot.FadeIn, part.shot.FadeOut)
	}
	s := t.settings(0)
	fmt.Fprintf(h, "dissolve %d slate %t dpi %g rate %d codec %q crf %d\n%q\n",
		dissolve, t.shot.Slate, s.DPI, s.Rate, s.Codec, s.CRF, s.Description)
	if s.Audio != "" && t.anyFile(0, func(_ take, name string, _ int) bool { return output.IsFilm(name) }) {
		err = hashFile(h, s.Audio)
	}
	return [sha256.Size]byte(h.Sum(nil)), err
}

func hashFile(to io.Writer, path string) error {
	from, err := os.Open(path)
	if err != nil {
		return err
	}
	defer from.Close()
	_, err = io.Copy(to, from)
	return err
}

// digest stands for all that decides the contents of one file, whose extension says the rest.
func (t take) digest(name string, frame int) [sha256.Size]byte {
	if output.IsFilm(name) {
		frame = 0
	}
	return sha256.Sum256(fmt.Appendf(nil, "%x eye %d frame %d depth %d", t.ledger.sum, t.eyeOf(name), frame, t.depths[name]))
}
