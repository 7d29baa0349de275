package shotlist

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
)

const (
	sheetBufferBytes = 1 << 16
	maxExpectedRows  = 1 << 22
	rowsHeadroom     = 1.1
)

// sheet reads CSV as scripts and spreadsheets write it: with commas, semicolons or tabs, in UTF-8 or UTF-16.
type sheet struct {
	path         string
	csv          *csv.Reader
	record       []string
	expectedRows int // judged from the start of the file, to spare the copying as a slice grows
}

func openSheet(path string, file io.Reader, size int64) (*sheet, error) {
	text := bufio.NewReaderSize(file, sheetBufferBytes)
	start, _ := text.Peek(sheetBufferBytes) // an error comes again with the first row
	switch {
	case bytes.HasPrefix(start, []byte(markUTF16LE)), bytes.HasPrefix(start, []byte(markUTF16BE)), endsLinesInCR(start):
		all, err := io.ReadAll(text)
		if err != nil {
			return nil, err
		}
		start = decodeText(all)
		size, text = int64(len(start)), bufio.NewReader(bytes.NewReader(start))
	case bytes.HasPrefix(start, []byte(markUTF8)):
		_, _ = text.Discard(len(markUTF8)) // they are in the buffer
		start = start[len(markUTF8):]
	}
	if bytes.IndexByte(start, 0) >= 0 {
		return nil, errors.New("it is not text; save it as CSV in UTF-8")
	}
	s := &sheet{path: path, csv: csv.NewReader(text)}
	s.csv.Comma, s.csv.Comment, s.csv.FieldsPerRecord, s.csv.ReuseRecord = delimiter(start), '#', -1, true
	s.csv.TrimLeadingSpace = s.csv.Comma != '\t'
	rowsPerByte := float64(bytes.Count(start, []byte("\n"))+1) / float64(len(start)+1)
	s.expectedRows = int(min(rowsPerByte*float64(size)*rowsHeadroom, maxExpectedRows))
	return s, nil
}

// delimiter returns the first separator in the text, comments apart.
func delimiter(start []byte) rune {
	for line := range bytes.Lines(start) {
		line = bytes.TrimSpace(line)
		if i := bytes.IndexAny(line, ",;\t"); i >= 0 && line[0] != '#' {
			return rune(line[i])
		}
	}
	return ','
}

// next returns the trimmed fields of the next row that has any.
func (s *sheet) next() ([]string, error) {
	for {
		record, err := s.csv.Read()
		if err != nil {
			return nil, err
		}
		for i, field := range record {
			record[i] = strings.TrimSpace(field)
		}
		// Excel may name the delimiter on a line of its own.
		if s.record = record; slices.ContainsFunc(record, isFilled) && record[0] != "sep=" {
			s.csv.Comment = 0 // below the header, # starts a spreadsheet's error, such as #N/A
			return record, nil
		}
	}
}

// site returns the place of a field of the last row.
func (s *sheet) site(field int) Site {
	line, column := s.csv.FieldPos(field)
	return Site{File: s.path, Line: line, Column: column, text: strings.Join(s.record, string(s.csv.Comma))}
}

func isFilled(field string) bool { return field != "" }
