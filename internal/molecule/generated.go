package molecule

import (
	"errors"

	"github.com/nmrender/nmrender/internal/structure"
)

// FromAtoms makes a molecule of generated atoms. They keep their colours unless the options say otherwise, and their
// radii unless those are 0. They have no residues, so their cartoon is licorice.
func FromAtoms(atoms []Atom, o Options) (*Molecule, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	if len(atoms) == 0 {
		return nil, errors.New("a molecule needs at least one atom")
	}
	residue := &structure.Residue{}
	d := &draft{seat: &seat{up: zAxis}, given: atoms, paint: paintElement}
	sites := make([]site, len(atoms))
	for i, a := range atoms {
		sites[i] = site{Atom: structure.Atom{Position: a.At(), Element: a.Element}, residue: residue, chain: int(a.Chain)}
		d.mass += a.Element.Mass()
	}
	d.groups, d.mass = []group{{sites, identity}}, max(d.mass, o.Mass)
	return d.finish(o)
}
