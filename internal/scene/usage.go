package scene

import "github.com/nmrender/nmrender/internal/shotlist"

// usage says which definitions of a list its placements and its medium reach.
type usage struct {
	molecules    map[*shotlist.Molecule]bool
	compartments map[*shotlist.Compartment]bool
	membranes    map[*shotlist.Membrane]bool
	fills        map[*shotlist.Fill]bool
	fibers       map[*shotlist.Fiber]bool // those that are placed
	volumes      map[*shotlist.Volume]bool
	// onlyInFibers are the molecules that nothing but filaments uses.
	onlyInFibers map[*shotlist.Molecule]bool
	// seats holds the first use of each molecule as a membrane protein.
	seats map[*shotlist.Molecule]*shotlist.Protein
}

func usageOf(list *shotlist.List) usage {
	u := usage{
		molecules:    map[*shotlist.Molecule]bool{},
		compartments: map[*shotlist.Compartment]bool{},
		membranes:    map[*shotlist.Membrane]bool{},
		fills:        map[*shotlist.Fill]bool{},
		fibers:       map[*shotlist.Fiber]bool{},
		volumes:      map[*shotlist.Volume]bool{},
		onlyInFibers: map[*shotlist.Molecule]bool{},
		seats:        map[*shotlist.Molecule]*shotlist.Protein{},
	}
	u.addFill(list.Medium)
	for _, place := range list.Places {
		u.addRows(place.Instances)
		u.addMolecule(place.Molecule)
		if f := place.Fiber; f != nil {
			u.fibers[f] = true
			u.addFiber(f)
		}
		if v := place.Volume; v != nil {
			u.volumes[v] = true
			u.addMolecule(v.Molecule)
		}
		if c := place.Compartment; c != nil && !u.compartments[c] {
			u.compartments[c] = true
			u.addMembrane(c.Membrane)
			u.addFill(c.Fill)
		}
	}
	for m := range u.onlyInFibers {
		u.onlyInFibers[m], u.molecules[m] = !u.molecules[m], true
	}
	return u
}

func (u usage) addFiber(f *shotlist.Fiber) {
	if f.Molecule != nil {
		u.onlyInFibers[f.Molecule] = true
	}
}

func (u usage) addMolecule(m *shotlist.Molecule) {
	if m != nil {
		u.molecules[m] = true
	}
}

func (u usage) addRows(rows []shotlist.Instance) {
	for _, row := range rows {
		u.molecules[row.Molecule] = true
	}
}

func (u usage) addFill(f *shotlist.Fill) {
	if f == nil {
		return
	}
	u.fills[f] = true
	for _, solute := range f.Solutes {
		u.molecules[solute.Molecule] = true
	}
	for i := range f.Fibers {
		u.addFiber(&f.Fibers[i].Fiber)
	}
	if f.Patch != nil {
		u.addRows(f.Patch.Instances)
	}
}

func (u usage) addMembrane(m *shotlist.Membrane) {
	if m == nil {
		return
	}
	u.membranes[m] = true
	for _, lipid := range m.Lipids {
		u.molecules[lipid.Molecule] = true
	}
	for i, protein := range m.Proteins {
		u.molecules[protein.Molecule] = true
		if u.seats[protein.Molecule] == nil {
			u.seats[protein.Molecule] = &m.Proteins[i]
		}
	}
	if m.Patch != nil {
		u.addRows(m.Patch.Instances)
	}
}
