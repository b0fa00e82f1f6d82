package ecu

import (
	"fmt"
	"strings"

	"bdec/internal/textenc"
	"bdec/schema"
)

// A table has an index for each column that has been searched, by text or by number.
type table struct {
	*schema.Table
	columns  map[string]int
	byText   []map[string]int
	byNumber []map[uint64]int
}

// upperCase returns an array's text in upper case, umlauts too. It lasts until scratch is used again.
func (s *session) upperCase(b []byte) []byte {
	s.scratch = append(s.scratch[:0], text(b)...)
	for i, c := range s.scratch {
		if 'a' <= c && c <= 'z' || 0xe0 <= c && c != 0xf7 && c != 0xff {
			s.scratch[i] -= 'a' - 'A'
		}
	}
	return s.scratch
}

func (s *session) tableIn(d *schema.Description, name []byte) *table {
	if s.tables[d] == nil {
		s.tables[d] = map[string]*table{}
		for _, source := range d.Tables {
			n := len(source.Rows[0])
			t := &table{source, map[string]int{}, make([]map[string]int, n), make([]map[uint64]int, n)}
			for i := n - 1; i >= 0; i-- {
				t.columns[string(s.upperCase([]byte(source.Rows[0][i])))] = i
			}
			s.tables[d][strings.ToUpper(source.Name)] = t
		}
	}
	return s.tables[d][string(s.upperCase(name))]
}

func quote(b []byte) string { return fmt.Sprintf("%q", textenc.UTF8(string(text(b)))) }

// selectTable takes the first that one of the descriptions has.
func (s *session) selectTable(name []byte, in ...*schema.Description) uint64 {
	var t *table
	for i := 0; t == nil && i < len(in); i++ {
		t = s.tableIn(in[i], name)
	}
	if t != s.table {
		s.table, s.row = t, 0
	}
	if t == nil {
		return s.raise(badTable, "there is no table %s", quote(name))
	}
	return 1
}

// column returns the index of one in the selected table, or -1 after an error.
func (s *session) column(name []byte) int {
	if s.table == nil {
		s.raise(badTable, "no table is selected")
		return -1
	}
	i, ok := s.table.columns[string(s.upperCase(name))]
	if !ok {
		s.raise(badTable, "the table %s has no column %s", s.table.Name, quote(name))
		return -1
	}
	return i
}

// selectRow selects a row, or the last one if there is no such.
func (s *session) selectRow(row int) uint64 {
	last := len(s.table.Rows) - 1
	s.row = row
	if row < 1 || row > last {
		s.row = last
		return 0
	}
	return 1
}

func index[K comparable](rows [][]string, column int, key func([]byte) K) map[K]int {
	first := map[K]int{}
	for i := len(rows) - 1; i > 0; i-- {
		first[key([]byte(rows[i][column]))] = i
	}
	return first
}

func (s *session) seekText(column, wanted []byte) uint64 {
	i := s.column(column)
	if i < 0 {
		return 0
	}
	if s.table.byText[i] == nil {
		s.table.byText[i] = index(s.table.Rows, i, func(cell []byte) string { return string(s.upperCase(cell)) })
	}
	return s.selectRow(s.table.byText[i][string(s.upperCase(wanted))])
}

func seekNumber(s *session, a *args) uint64 {
	i := s.column(a.arrays[0])
	if i < 0 {
		return 0
	}
	if s.table.byNumber[i] == nil {
		s.table.byNumber[i] = index(s.table.Rows, i, atoi)
	}
	return s.selectRow(s.table.byNumber[i][uint64(a.ints[0])])
}

func (s *session) cell(column []byte) string {
	if i := s.column(column); i >= 0 && s.row > 0 {
		return s.table.Rows[s.row][i]
	}
	return ""
}

var tableFunctions = functions{
	"tabset": func(s *session, a *args) uint64 { return s.selectTable(a.arrays[0], s.job.In, s.description) },
	"tabsetext": func(s *session, a *args) uint64 {
		file := textenc.UTF8(string(text(a.arrays[0])))
		for _, list := range [][]*schema.Description{{s.job.In, s.description}, s.job.In.Others, s.description.Others} {
			for _, d := range list {
				if file == "" || strings.EqualFold(d.Name, file) {
					return s.selectTable(a.arrays[1], d)
				}
			}
		}
		s.table = nil
		return s.raise(badTable, "the description %q is not loaded; a computed name must be listed under uses", file)
	},
	"tabseek": func(s *session, a *args) uint64 { return s.seekText(a.arrays[0], a.arrays[1]) },
	"tab_suche_index": func(s *session, a *args) uint64 {
		const digits = "0123456789ABCDEF"
		return s.seekText(a.arrays[0], []byte{'0', 'x', digits[a.ints[0]>>4&15], digits[a.ints[0]&15]})
	},
	"tabseeku": seekNumber, "tab_suche_unsigned": seekNumber,
	"tabline": func(s *session, a *args) uint64 {
		if s.table == nil {
			return s.raise(badTable, "no table is selected")
		}
		return s.selectRow(int(min(a.ints[0], int64(len(s.table.Rows)))) + 1)
	},
	"tabget":  func(s *session, a *args) uint64 { return s.setText(a.dst, []byte(s.cell(a.arrays[0]))) },
	"tab2fix": func(s *session, a *args) uint64 { return atoi([]byte(s.cell(a.arrays[0]))) },
	"tabrows": func(s *session, _ *args) uint64 {
		if s.table == nil {
			return 0
		}
		return uint64(len(s.table.Rows) - 1)
	},
	"tabcolumns": func(s *session, _ *args) uint64 {
		if s.table == nil {
			return 0
		}
		return uint64(len(s.table.Rows[0]))
	},
}
