package shotlist

import (
	"errors"
	"strings"
	"unicode/utf8"

	"github.com/BurntSushi/toml"
)

// parse turns a TOML document into a tree whose values know their sites.
func parse(file string, data []byte) (*node, *mistake) {
	text := string(decodeText(data))
	for at, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[at:], string(utf8.RuneError)) {
			return nil, &mistake{siteAt(file, text, at), errors.New("the text is not UTF-8"), "save the file as UTF-8"}
		}
	}
	var values map[string]any
	if _, err := toml.Decode(text, &values); err != nil {
		syntax, ok := errors.AsType[toml.ParseError](err)
		if !ok {
			return nil, &mistake{site: Site{File: file}, cause: err}
		}
		site := siteAt(file, text, syntax.Position.Start)
		return nil, &mistake{site, errors.New(syntax.Message), syntaxHint(site.text)}
	}
	root := outline(file, text)
	root.set(values)
	return root, nil
}

// syntaxHint knows the slips that people make in shot lists.
func syntaxHint(line string) string {
	_, value, _ := strings.Cut(line, "=")
	value = strings.TrimSpace(value)
	written, _, _ := strings.Cut(value, "#")
	_, unit, isQuantity := splitQuantity(written)
	switch {
	case strings.ContainsAny(value, "“”‘’"):
		return `use straight quotes: "`
	case strings.HasPrefix(value, "#"):
		return `a colour goes in quotes: "#rrggbb"`
	case isQuantity && lengthUnits[unit] != 0:
		return `a number with a unit goes in quotes: "` + strings.TrimSpace(written) + `"`
	case strings.HasPrefix(value, `"`) && strings.Contains(value, `\`):
		return `write a path with / or in single quotes`
	}
	return ""
}

func siteAt(file, text string, offset int) Site {
	offset = max(min(offset, len(text)), 0)
	start := strings.LastIndexByte(text[:offset], '\n') + 1
	line, _, _ := strings.Cut(text[start:], "\n")
	return Site{
		File:   file,
		Line:   strings.Count(text[:start], "\n") + 1,
		Column: utf8.RuneCountInString(text[start:offset]) + 1,
		text:   line,
	}
}

// set gives an outlined node its parsed value.
func (n *node) set(value any) {
	switch v := value.(type) {
	case map[string]any:
		n.kind = kindTable
		outlined := &node{keys: n.keys}
		n.keys = make(map[string]*node, len(v))
		for key, item := range v {
			n.keys[key] = outlined.child(key, n.site)
			n.keys[key].set(item)
		}
	case []map[string]any:
		setItems(n, v)
	case []any:
		setItems(n, v)
	case string:
		n.kind, n.text = kindText, v
	case int64:
		n.kind, n.number, n.integer = kindNumber, float64(v), Given(v)
	case float64:
		n.kind, n.number = kindNumber, v
	case bool:
		n.kind, n.truth = kindBool, v
	default:
		n.kind = kindDate
	}
}

func setItems[T any](n *node, values []T) {
	n.kind = kindArray
	for len(n.items) < len(values) {
		n.items = append(n.items, &node{site: n.site})
	}
	n.items = n.items[:len(values)]
	for i, value := range values {
		n.items[i].set(value)
	}
}
