// Package script runs the statements of a schema.Program.
//
// Compile turns them into closures, with every variable resolved to a slot in a
// frame, and every number unboxed. The package also reads variables from files
// and writes them back, bit by bit. A Host gives it the input, and makes records
// of what it reads.
package script

import (
	"fmt"
	"slices"
	"strings"

	"bdec/internal/bitlayout"
	"bdec/schema"
)

// all stands for no limit.
const all = bitlayout.NoFieldsize

// A Host is the world around a Machine. A method that returns false ends the
// program, for a reason that the host knows.
type Host interface {
	// Input returns the input from an offset on: at least n bytes, unless it ends
	// first. They last until the next call.
	Input(offset, n uint64) ([]byte, bool)
	InputSize() (uint64, bool)
	Print(to schema.Channel, text []byte) bool
	// Remark reports a fault that does not end the program.
	Remark(*Fault)
	// Begin announces that one of Options.Readings is about to fill v.
	Begin(reading *schema.Assign, v Value) Sink
}

// A Sink makes records of one reading.
type Sink interface {
	// Stream announces what is at an end of the route. It may take the elements itself.
	Stream(*Stream) bool
	Record(Value) bool
	End() bool
}

// A Route leads from a variable to the fields whose elements are records. Each
// field on the way has an entry, and nil marks an end.
type Route map[*schema.Field]Route

// A Reading says what is printed of an Assign from a file.
type Reading struct {
	// Route has an entry for the target's own field, or is nil if that is one record.
	Route  Route
	Around bool // the fields off the route are printed too
}

// Options are what a program is compiled for.
type Options struct {
	Readings map[*schema.Assign]Reading
	Repeat   bool // the implied reading repeats to the end of the input
	ToEnd    bool // it does not, but is expected to get there
	Document bool // the streams are parts of one record
	Silent   bool // no record is printed, so none need be kept

	MaxRecord uint64 // bytes in variables
	MaxSteps  uint64 // without reading or printing
}

// A Program is compiled. Machines share it.
type Program struct {
	opts      Options
	implied   *schema.Assign // the reading that a file of declarations alone stands for, or nil
	globals   *variable
	variables map[*schema.Field]*variable
	files     []*variable
	checks    int // how many there are
	body      statement

	// In a Routine.
	link    Linker
	operand func(schema.Expr) Func
}

// Compile prepares a checked program.
func Compile(source *schema.Program, o Options) *Program {
	return (&Program{opts: o}).compile(source)
}

func (p *Program) compile(source *schema.Program) *Program {
	p.implied, p.variables = source.Implied, map[*schema.Field]*variable{}
	p.globals = &variable{kind: aStruct}
	p.layOut(p.globals, source.Globals)
	p.chooseWhatToKeep(source)
	schema.WalkFields(source.Globals, func(f *schema.Field) { p.compileField(p.variables[f]) })
	p.body = compiler{Program: p}.statement(source.Body)
	return p
}

// A compiler knows how many arrays lie around the code that it compiles.
type compiler struct {
	*Program
	depth int
}

// A Machine is the state of one run.
type Machine struct {
	*Program
	mode
	readState
	host     Host
	top      *frame
	files    []file
	input    source
	inInput  *file  // the latest that was read, of those that are the input
	checking []bool // for each check, whether it is running; it does not start itself again

	streams []*Stream // those in use, and then spare ones
	open    int       // how many are in use

	held   uint64 // bytes in variables, or more; see charge
	idle   uint64 // steps since the latest progress
	copies uint64 // of fields; see countCopy
	text   []byte // scratch for print
}

// Whatever changes a mode or a readState for a while copies it first, and then puts the copy back.

// A mode says how code is run.
type mode struct {
	depth   int  // of sizes and values that are being worked out inside one another
	quiet   bool // no check runs, and no warning is given
	testing bool // a check's condition is being evaluated
}

// A readState says what is being read.
type readState struct {
	reading *file     // the latest that was read
	at      *variable // that is being read, for messages
	in      *frame    // which holds that
	records *Stream   // that has an element under way, or nil
	sink    Sink
}

// Severity says what a Fault means for the run.
type Severity uint8

// The severities.
const (
	Doubtful Severity = iota
	Bad
	Unreadable // or unwritable
)

// A Fault is something wrong, with the input or with what the program makes of it.
type Fault struct {
	Severity Severity
	Pos      *schema.Pos
	Text     string // starts with the path of the field, if one was being read
	Offset   uint64 // in bytes
	Short    bool   // the file has ended
	InRecord bool
	Start    uint64 // of that record
}

// An Ending is why a program stopped. It is zero at the end of the statements.
type Ending struct {
	Fault  *Fault
	Status int // of an exit
}

// NewMachine returns a machine whose variables are all zero.
func (p *Program) NewMachine(host Host) *Machine {
	m := &Machine{Program: p, host: host, files: make([]file, len(p.files)), checking: make([]bool, p.checks)}
	m.top = &frame{slots: make([]slot, p.globals.width)}
	m.input = source{isInput: true, external: true}
	for i := range m.files {
		m.files[i] = *emptyFile()
	}
	m.reading = emptyFile()
	m.inInput = m.reading
	return m
}

// InputIsBig reports the byte order in which the input was last read.
func (m *Machine) InputIsBig() bool { return m.inInput.big }

// Run runs the program.
func (m *Machine) Run() (e Ending) {
	defer catch(&e)
	m.body(m, m.top)
	return e
}

// catch ends the unwinding that stop starts. Testing a result after every
// closure would cost more than all that most of them do.
func catch(e *Ending) {
	switch r := recover().(type) {
	case nil:
	case Ending:
		*e = r
	default:
		panic(r)
	}
}

func stop(e Ending) { panic(e) }

func must(ok bool) {
	if !ok {
		stop(Ending{})
	}
}

func (m *Machine) fail(pos *schema.Pos, format string, args ...any) {
	stop(Ending{Fault: m.fault(Bad, pos, fmt.Sprintf(format, args...))})
}

func (m *Machine) fault(severity Severity, pos *schema.Pos, text string) *Fault {
	f := &Fault{Severity: severity, Pos: pos, Text: text, Offset: m.inInput.pos / 8, InRecord: m.records != nil}
	if path := m.path(); path != "" {
		f.Text = path + ": " + text
	}
	if f.InRecord {
		f.Start = m.records.start / 8
	}
	return f
}

// path names the field that is being read, from its record on.
func (m *Machine) path() string {
	var parts []string
	for v, f := m.at, m.in; v != nil && v != m.globals; v = v.parent {
		if m.records != nil && v == m.records.element && v.kind == aStruct {
			break
		}
		if v.isElement {
			parts = append(parts, fmt.Sprintf("[%d]", f.index))
			f = f.outer
		} else {
			parts = append(parts, "."+v.Name)
		}
	}
	slices.Reverse(parts)
	return strings.TrimPrefix(strings.Join(parts, ""), ".")
}

// countCopy counts the copying of one field. All that fit in memory take fewer steps than the limit.
func (m *Machine) countCopy(pos *schema.Pos) {
	m.copies++
	if m.copies%16 == 0 {
		m.work(1, pos)
	}
}

// work counts steps that get the input and the output no further.
func (m *Machine) work(steps uint64, pos *schema.Pos) {
	m.idle += steps
	if m.idle > m.opts.MaxSteps {
		cause := "the program neither reads on nor prints"
		if m.link != nil {
			cause = "the job gets no further in the recording"
		}
		m.fail(pos, "no progress in %d steps, which is the limit (--max-steps): %s", m.opts.MaxSteps, cause)
	}
}
