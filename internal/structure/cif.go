package structure

import (
	"cmp"
	"slices"
	"strings"
)

// table is the header of one category, with the items' names in lower case.
type table struct {
	category string
	items    []string
	at       place
}

// column returns the index of the first of the items that the table has, or -1.
func (t table) column(items ...string) int {
	for _, item := range items {
		if i := slices.Index(t.items, item); i >= 0 {
			return i
		}
	}
	return -1
}

// row is the values of one row of a table.
type row []string

func (r row) get(column int) string {
	if column < 0 {
		return ""
	}
	return r[column]
}

// rowReader takes the rows of one table. A row is valid only during the call.
type rowReader func(row, place) error

// cifReader streams the first data block that has atoms.
type cifReader struct {
	tokens
	builder
	assemblies cifAssemblies
	isEntry    bool
	tables     int
}

func readCIF(text *lines) (*Structure, error) {
	c := cifReader{tokens: tokens{lines: text}}
	c.advance()
	for c.kind != endToken && (c.kind != blockToken || len(c.models) == 0) {
		if err := c.readItem(); err != nil {
			return nil, cmp.Or(c.fault, err)
		}
	}
	if c.fault != nil {
		return nil, c.fault
	}
	// The wwPDB closes every category with a line of #, which is the only sign of a cut at the end of a row.
	if c.kind == endToken && c.isEntry && c.separators >= c.tables && !c.separated {
		return nil, c.errorf("the file is truncated: it is a wwPDB entry, and its last category lacks the closing # line")
	}
	// Gzip's checksum comes only at the end.
	for text.next() {
	}
	return &Structure{Models: c.models, Assemblies: c.assemblies.finish()}, nil
}

func (c *cifReader) readItem() error {
	switch c.kind {
	case loopToken:
		return c.readLoop()
	case tagToken:
		return c.readPairs()
	case valueToken:
		return c.errorf("the value %.40q belongs to no item", c.token.text)
	default:
		c.advance()
		return nil
	}
}

// readPairs reads a run of tags of one category, each with its value, as a table of one row.
func (c *cifReader) readPairs() error {
	t := table{at: c.place}
	var values row
	for c.kind == tagToken {
		category, item, _ := strings.Cut(c.token.text, ".")
		if len(values) > 0 && category != t.category {
			break
		}
		t.category, t.items = category, append(t.items, item)
		if c.advance(); c.kind != valueToken {
			return c.errorf("%s.%s has no value: the file is truncated or malformed", category, item)
		}
		values = append(values, c.token.text)
		c.advance()
	}
	read, err := c.readerFor(t)
	if err != nil {
		return err
	}
	return read(values, t.at)
}

func (c *cifReader) readLoop() error {
	t := table{at: c.place}
	for c.advance(); c.kind == tagToken; c.advance() {
		category, item, _ := strings.Cut(c.token.text, ".")
		t.category, t.items = category, append(t.items, item)
	}
	if len(t.items) == 0 || c.kind == endToken {
		return c.errorf("the loop on line %d is empty: the file is truncated or malformed", t.at.line)
	}
	read, err := c.readerFor(t)
	if err != nil {
		return err
	}
	var values row
	var at place
	for ; c.kind == valueToken; c.advance() {
		if len(values) == 0 {
			at = c.place
		}
		if values = append(values, c.token.text); len(values) == len(t.items) {
			if err := read(values, at); err != nil {
				return err
			}
			values = values[:0]
		}
	}
	if len(values) > 0 {
		return at.errorf("the last row of %s has %d of its %d values: the file is truncated or malformed",
			t.category, len(values), len(t.items))
	}
	return nil
}

func (c *cifReader) readerFor(t table) (rowReader, error) {
	c.tables++
	switch t.category {
	case "_atom_site":
		return c.atomSites(t)
	case "_pdbx_struct_assembly_gen":
		return c.assemblies.generatorRows(t), nil
	case "_pdbx_struct_oper_list":
		return c.assemblies.operatorRows(t), nil
	case "_pdbx_database_status":
		c.isEntry = true
	}
	return func(row, place) error { return nil }, nil
}
