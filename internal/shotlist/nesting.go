package shotlist

// maxNesting bounds the brackets round a value, and the dots in a key. The TOML parser recurses on the first, and
// takes quadratic time on both.
const maxNesting = 32

// tooDeep returns the offset at which a document, sound or not, passes maxNesting.
func tooDeep(document string) (offset int, found bool) {
	o := &outliner{text: document}
	for depth, dots := 0, 0; o.more(); {
		switch o.peek() {
		case '"', '\'':
			o.skipString()
			continue
		case '#':
			o.skipUntil("\n")
			continue
		case '[', '{':
			depth++
		case ']', '}':
			depth--
		case '.':
			dots++
		case '=', ',', '\n':
			dots = 0
		}
		if max(depth, dots) > maxNesting {
			return o.at, true
		}
		o.step()
	}
	return 0, false
}
