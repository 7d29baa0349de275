package shotlist

import (
	"errors"
	"fmt"
	"slices"
)

func (r *reader) readCuts(owner *table) Optional[[]Cut] {
	var cuts []Cut
	for i, n := range owner.tables("cut") {
		cuts = append(cuts, r.readCut(r.table("cut", fmt.Sprintf("cut %d of %s", i+1, owner.where), n)))
	}
	return Optional[[]Cut]{cuts, owner.has("cut")}
}

func (r *reader) readCut(t *table) Cut {
	c := Cut{
		Point:  read(t, "point", point).Value,
		Normal: read(t, "normal", direction).Value,
		Centre: read(t, "center", point).Value,
		Radius: read(t, "radius", reach).Value,
		Only:   read(t, "only", r.moleculeNames).Value,
		Except: read(t, "except", r.exceptions).Value,
		Slice:  read(t, "mode", choice([]string{"whole", "slice"})).Value == "slice",
	}
	t.close()
	if len(c.Only) > 0 && len(c.Except) > 0 {
		c.Only = slices.DeleteFunc(c.Only, func(name string) bool { return slices.Contains(c.Except, name) })
		if c.Except = nil; len(c.Only) == 0 {
			t.fail("except", errors.New(`spares all that "only" names`))
		}
	}
	if c.Sphere = !t.has("normal") && (t.has("center") || t.has("radius")); c.Sphere {
		t.need("center")
		t.need("radius")
		t.atMostOne("radius", "point")
	} else {
		t.need("point")
		t.need("normal")
		t.atMostOne("normal", "center", "radius")
	}
	return c
}

func (r *reader) moleculeNames(n *node) ([]string, error) {
	molecules, err := listOf(r.molecule)(n)
	var names []string
	for _, m := range molecules {
		names = append(names, m.Name)
	}
	slices.Sort(names)
	return slices.Compact(names), err
}

// exceptions may be none, whereas a cut of only nothing is a slip.
func (r *reader) exceptions(n *node) ([]string, error) {
	if n.is(kindArray) && len(n.items) == 0 {
		return nil, nil
	}
	return r.moleculeNames(n)
}
