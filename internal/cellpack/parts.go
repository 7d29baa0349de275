package cellpack

import (
	"github.com/nmrender/nmrender/internal/srgb"
	"github.com/nmrender/nmrender/internal/structure"
)

// ColorsOfParts colours the ingredients of a structure file, which names no compartments, by what they are made of.
// Patches of membrane share a family, so does what holds nucleic acid, and each other protein takes the next.
func ColorsOfParts(s *structure.Structure) []srgb.Color {
	ingredients := make([]Ingredient, len(s.Ingredients))
	for i, in := range s.Ingredients {
		atoms := map[structure.Kind]int{}
		for _, r := range s.Models[in.Model].Residues {
			atoms[r.Kind()] += len(r.Atoms)
		}
		ingredients[i] = Ingredient{Region: Region{in.Name, Surface}, Poses: in.Poses}
		if atoms[structure.Nucleotide] > 0 {
			ingredients[i].Region = Region{Side: Interior}
		} else if atoms[structure.Ligand] > atoms[structure.AminoAcid] {
			ingredients[i].Region = Region{}
		}
	}
	return Colors(ingredients)
}
