package shotlist

import "slices"

// rivals lists, for each kind of table, the sets of keys that exclude one another. A table that gives a key of one
// set inherits none of the other sets.
var rivals = map[string][][][]string{
	"molecule":    {{{"pdb"}, {"file"}, {"builtin"}}},
	"membrane":    {{{"patch", "patch_size"}, {"lipids", "area_per_lipid", "proteins"}}},
	"fill":        {{{"patch", "patch_size"}, {"molecules"}}},
	"fiber":       {{{"kind", "sequence", "representation"}, {"molecule", "rise", "twist", "radius"}}},
	"volume":      {{{"file"}, {"molecule", "spacing"}}},
	"compartment": {{{"shape"}, {"mesh"}}, {{"unit"}, {"scale"}}},
	"place": {
		{{"molecule"}, {"compartment"}, {"volume"}, {"fiber"}, {"cellpack", "ingredients"}},
		{{"position", "rotation", "instances", "repeat", "spacing"}, {"count", "within"}},
	},
	"camera": {{{"position"}, {"azimuth", "elevation", "distance"}}},
}

// mergeSource lays one file over all that came before it.
func mergeSource(root *node, s *source) {
	for _, key := range s.root.names() {
		under, over := root.get(key), s.root.get(key)
		switch {
		case under == nil:
			root.keys[key] = over
		case key == "place":
			mergePlaces(under, over, s)
		case key == "medium" || key == "defaults":
			root.keys[key] = overlay(key, under, over)
		case under.is(kindTable) && over.is(kindTable):
			for name, definition := range over.keys {
				under.keys[name] = overlay(key, under.get(name), definition)
			}
		default:
			root.keys[key] = over
		}
	}
}

// mergePlaces adds a file's placements. One that has the name of a placement which the file includes overrides it.
func mergePlaces(under, over *node, s *source) {
	if !under.is(kindArray) {
		return
	}
	if !over.is(kindArray) {
		*under = *over
		return
	}
	included := map[string]int{}
	for i, place := range under.items {
		if name := place.get("name"); name.is(kindText) && s.beneath[name.site.File] {
			included[name.text] = i
		}
	}
	for _, place := range over.items {
		if name := place.get("name"); name.is(kindText) {
			if i, ok := included[name.text]; ok {
				under.items[i] = overlay("place", under.items[i], place)
				delete(included, name.text)
				continue
			}
		}
		under.items = append(under.items, place)
	}
}

// overlay returns the table over, with the keys that it leaves out inherited from under. It changes neither.
func overlay(section string, under, over *node) *node {
	if !under.is(kindTable) || !over.is(kindTable) {
		return over
	}
	merged := &node{kind: kindTable, site: over.site, keys: map[string]*node{}}
	for key, value := range under.keys {
		if !displaced(section, key, over) {
			merged.keys[key] = value.inherit()
		}
	}
	for key, value := range over.keys {
		if key == "camera" {
			value = overlay(key, under.get(key), value)
		}
		merged.keys[key] = value
	}
	return merged
}

func displaced(section, key string, over *node) bool {
	given := func(rival string) bool { return over.get(rival) != nil }
	for _, sets := range rivals[section] {
		own := slices.IndexFunc(sets, func(set []string) bool { return slices.Contains(set, key) })
		for i, set := range sets {
			if own >= 0 && i != own && slices.ContainsFunc(set, given) {
				return true
			}
		}
	}
	return false
}

// inherit returns a deep copy that is marked as inherited.
func (n *node) inherit() *node {
	heir := *n
	heir.inherited, heir.keys, heir.items = true, make(map[string]*node, len(n.keys)), nil
	for key, value := range n.keys {
		heir.keys[key] = value.inherit()
	}
	for _, item := range n.items {
		heir.items = append(heir.items, item.inherit())
	}
	return &heir
}
