package scene

import (
	"testing"

	"github.com/nmrender/nmrender/internal/molecule"
	"github.com/nmrender/nmrender/internal/shotlist"
	"github.com/nmrender/nmrender/internal/srgb"
)

func TestPlainMoleculesTakeHuesInTheOrderOfDefinition(t *testing.T) {
	chosen := srgb.Hex(0x123456)
	var made []*molecule.Molecule
	for _, coloring := range []molecule.Coloring{molecule.Automatic, molecule.Plain, molecule.Automatic} {
		m, err := molecule.StandIn(molecule.Options{Name: "same", Mass: 500, Coloring: coloring, Color: chosen})
		if err != nil {
			t.Fatal(err)
		}
		made = append(made, m)
	}
	colorOf := func(m *molecule.Molecule) srgb.Color { return m.Units[0][0].Color }
	first := colorOf(made[0])
	spreadHues([]*shotlist.Molecule{{Rank: 2}, {Rank: 0}, {Rank: 1}}, made)
	if colorOf(made[0]) == first || colorOf(made[1]) != chosen || colorOf(made[2]) != first {
		t.Errorf("the colours are %v, %v and %v", colorOf(made[0]), colorOf(made[1]), colorOf(made[2]))
	}
}
