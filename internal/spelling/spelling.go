// Package spelling finds the word that a user meant to type.
package spelling

import (
	"strings"

	"github.com/xrash/smetrics"
)

// Nearest returns the valid word that is the fewest edits away, if no more than half of the word must change.
func Nearest(word string, valid []string) (best string, found bool) {
	least := max(len(word)/2, 1) + 1
	for _, candidate := range valid {
		if edits := smetrics.WagnerFischer(strings.ToLower(word), strings.ToLower(candidate), 1, 1, 1); edits < least {
			best, least, found = candidate, edits, true
		}
	}
	return best, found
}
