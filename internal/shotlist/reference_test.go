package shotlist

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// everyTable has a table of each kind.
const everyTable = `molecule.m = {}
membrane.m.proteins = [{}]
fill.f.molecules = [{}]
compartment.c = {}
place = [{ key = [{}] }]
shot = [{ key = [{}], cut = [{}], labels = [{}] }]
film = [{}]`

// definedKeys returns the keys that the reader takes and those that it refuses, for each kind of table.
func definedKeys(t *testing.T) (known, refused map[string][]string) {
	t.Helper()
	root, wrong := parse("every table", []byte(everyTable))
	if wrong != nil {
		t.Fatal(wrong)
	}
	r := newReader("")
	r.readList(root)
	r.readWall("a wall", []byte("[[panel]]"))
	known, refused = map[string][]string{}, map[string][]string{}
	for _, table := range r.tables {
		known[table.section] = slices.Sorted(slices.Values(table.known))
		refused[table.section] = slices.Sorted(slices.Values(table.refused))
	}
	delete(known, "lipids") // its keys are names
	delete(known, "wall")   // it holds nothing but panels
	return known, refused
}

func readReference(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile("../../docs/shot-list.md")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// keysUnder returns the keys in a column of the first table under a heading, by the row's first cell.
func keysUnder(reference, heading string, column int) map[string][]string {
	_, text, _ := strings.Cut(reference, "# "+heading+"\n")
	_, text, _ = strings.Cut(text, "---|\n")
	text, _, _ = strings.Cut(text, "\n\n")
	rows := map[string][]string{}
	for line := range strings.Lines(text) {
		cells := strings.Split(line, "|")[1:]
		for _, key := range regexp.MustCompile("`(\\w+)`").FindAllStringSubmatch(cells[column], -1) {
			rows[strings.TrimSpace(cells[0])] = append(rows[strings.TrimSpace(cells[0])], key[1])
		}
	}
	return rows
}

func TestReferenceHasExactlyTheKeys(t *testing.T) {
	headings := map[string]string{
		"top": "Top level", "molecule": "`[molecule.NAME]`", "membrane": "`[membrane.NAME]`", "protein": "A membrane's protein",
		"fill": "`[fill.NAME]`", "solute": "A fill's molecule", "compartment": "`[compartment.NAME]`", "medium": "`[medium]`",
		"place": "`[[place]]`", "within": "The box to scatter in", "shot": "`[[shot]]`", "cut": "A cut",
		"camera": "`[shot.camera]`", "key": "`[[shot.key]]`", "place key": "`[[place.key]]`", "panel": "Wall files",
		"label": "A label", "film": "`[[film]]`",
	}
	reference := readReference(t)
	known, refused := definedKeys(t)
	reserved := keysUnder(reference, "Not built yet", 1)
	reserved["top"] = reserved["top level"]
	for section, keys := range known {
		var documented []string
		for _, row := range keysUnder(reference, headings[section], 0) {
			documented = append(documented, row...)
		}
		expect(t, "the reference for "+section, slices.Sorted(slices.Values(documented)), keys)
		expect(t, "what is reserved in "+section, slices.Sorted(slices.Values(reserved[section])), refused[section])
	}
}

func TestReferenceExamplesLoad(t *testing.T) {
	examples := regexp.MustCompile("(?s)```toml\n(.*?)```").FindAllStringSubmatch(readReference(t), -1)
	if len(examples) == 0 {
		t.Fatal("no examples")
	}
	for _, example := range examples {
		mustLoad(t, example[1])
	}
}
