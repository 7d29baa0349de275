package shotlist

import (
	"embed"
	"strings"
)

// BuiltinPrefix marks a path as the name of a built-in list.
const BuiltinPrefix = "builtin:"

//go:embed scenes
var scenes embed.FS

// sceneParts names the definitions that follow each scene's placements and shots. Scenes share parts, yet each
// comes out as one whole list, with everything in it to edit.
var sceneParts = map[string][]string{
	"starter":  nil,
	"virion":   {"virion"},
	"red-cell": {"red-cell"},
	"blood":    {"red-cell", "virion", "plasma"},
}

// Builtins returns the names of the built-in lists: the scenes, and "starter".
func Builtins() []string { return sortedNames(sceneParts) }

// Builtin returns the text of a built-in list. The name may come with or without its prefix.
func Builtin(name string) ([]byte, bool) {
	name = strings.TrimPrefix(name, BuiltinPrefix)
	parts, ok := sceneParts[name]
	if !ok {
		return nil, false
	}
	text := embedded(name)
	for _, part := range parts {
		text = append(append(text, '\n'), embedded("parts/"+part)...)
	}
	return text, true
}

func embedded(name string) []byte {
	text, _ := scenes.ReadFile("scenes/" + name + ".toml") // a test loads every scene
	return text
}
