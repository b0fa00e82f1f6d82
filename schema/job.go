package schema

import (
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// A Description is the jobs of a control unit: programs that send it requests,
// and turn its replies into results.
type Description struct {
	Name   string // of its file, without the ending
	Header []Remark
	Jobs   []*Job // its own, and then those that it takes from others
	Tables []*Table
	Others []*Description // the descriptions whose tables it may use
	// MaxArray is the most bytes in an array.
	MaxArray int
	// Narrow is set if its texts are held in Windows-1252, and not in UTF-8.
	Narrow bool
}

// A Remark is a line of a header.
type Remark struct{ Key, Text string }

// The jobs that run by themselves, first and last.
const (
	FirstJob = "INITIALISIERUNG"
	LastJob  = "ENDE"
)

// Job returns the job of a name, in any letter case, or nil.
func (d *Description) Job(name string) *Job {
	for _, j := range d.Jobs {
		if strings.EqualFold(j.Name, name) {
			return j
		}
	}
	return nil
}

// Bytes returns UTF-8 text as the description's jobs hold it.
func (d *Description) Bytes(text string) string {
	if d.Narrow {
		if narrow, err := charmap.Windows1252.NewEncoder().String(text); err == nil {
			return narrow
		}
	}
	return text
}

// A Job is a program whose arrays and effects are all in Calls of the Library.
type Job struct {
	Name               string
	Pos                Pos
	In                 *Description // the one that defines it
	Comments           []string
	Arguments, Results []*Parameter
	Program            *Program
	Arrays             int // how many array variables it has; see Array.Index
	// Improvises is set if it has results whose names it computes.
	Improvises bool
	// Refusals are its calls and blocks that bdec cannot run, each with the reason.
	// The job fails if it reaches one.
	Refusals []*Literal
}

// A Parameter is an argument or a result.
type Parameter struct {
	Name string
	Pos  Pos
	// Show is ShowInteger, ShowFloat, ShowText or ShowBytes.
	Show     Show
	Scalar   Scalar // of an integer
	TypeName string
	Comments []string
	Range    string
	Default  string // as an argument would be given, or ""
}

// A Table has rows of text, of which the first names the columns.
type Table struct {
	Name string
	Pos  Pos
	Rows [][]string
}

// ReadInteger reads text as a job does: as 0x hex, 0y binary, or decimal up to a
// point or a comma. It gives 32 bits, or 0 and false.
func ReadInteger(text string) (v uint32, ok bool) {
	text = strings.TrimSpace(text)
	base := 10
	if len(text) > 2 && text[0] == '0' && strings.IndexByte("xXyY", text[1]) >= 0 {
		base = 2
		if text[1]|0x20 == 'x' {
			base = 16
		}
		text = text[2:]
	} else if i := strings.IndexAny(text, ".,"); i >= 0 {
		text = text[:i]
	}
	n, err := strconv.ParseInt(text, base, 64)
	if err != nil || n < math.MinInt32 || n > math.MaxUint32 {
		return 0, false
	}
	return uint32(n), true
}

// ReadReal reads decimal text with a point or a comma, or gives 0 and false.
func ReadReal(text string) (v float64, ok bool) {
	text = strings.Replace(strings.TrimSpace(text), ",", ".", 1)
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || strings.ContainsAny(text, "xXnN_") {
		return 0, false
	}
	return v, true
}

// Read returns the number that a text is for a parameter of a numeric type.
func (p *Parameter) Read(text string) (v uint64, ok bool) {
	if p.Show == ShowFloat {
		x, ok := ReadReal(text)
		return math.Float64bits(x), ok
	}
	n, ok := ReadInteger(text)
	return p.Scalar.Wrap(uint64(n)), ok
}

// IsArray reports whether the parameter is text or bytes.
func (p *Parameter) IsArray() bool { return p.Show == ShowText || p.Show == ShowBytes }
