package schema

// A Program is statements, and the variables that they work on. The front end
// has checked its types. Its numbers are ordinary expressions, in which the nodes
// of this file take the place of a Ref.
type Program struct {
	Globals *Def // packed
	Body    Stmt
	// Implied is the reading that the front end has added to a program with none of
	// its own, or nil. It repeats as a root does.
	Implied *Assign
	// Only, if not nil, is the one variable whose readings give records.
	Only *Field
}

// A Stmt is a node that is run for its effect.
type Stmt = Expr

// A Variable is a field of a packed definition.
type Variable struct {
	Pos
	Field *Field
	// In is the element that it is a part of. If nil, that is the one in which
	// the expression stands.
	In *Index
	// Current selects that very element of the array Field.
	Current bool
}

// An Index is an element of an array.
type Index struct {
	Pos
	Array, At Expr
}

// A Selection is an array of some of another's elements.
type Selection struct {
	Pos
	Array  Expr
	Ranges []Range
}

// A Range has both its ends, and may run downwards. To is nil for one element.
type Range struct{ From, To Expr }

// A Literal is a constant array of bytes.
type Literal struct {
	Pos
	Bytes string
}

// A NumberOf is an array's elements taken together, if they have up to 64 bits.
type NumberOf struct {
	Pos
	Array Expr
}

// A Shifted is an array of any length, with a shift or Complement applied.
type Shifted struct {
	Pos
	Op        Op
	Array, By Expr
}

// An Alike is 1 if two arrays are the same number or, if one is a Literal, the same bytes.
type Alike struct {
	Pos
	X, Y Expr
}

// A Measure is a number that describes a variable. A position can be assigned to.
type Measure struct {
	Pos
	What Quantity
	Of   Expr // nil for BitPosition
}

// Quantity is what a Measure gives.
type Quantity uint8

// The quantities.
const (
	ElementCount Quantity = iota // those that are complete; a file's bytes
	ByteSize
	Position    // in elements for an array, and otherwise in bytes
	BitPosition // in the file that is being read, or was last
	MoreData    // 1 if a file's position is before its end
)

// An Assign converts a value to the type of a place, and stores it there.
type Assign struct {
	Pos
	To, From Expr
	Scalar   Scalar // of From, if that is a number
	Mode     AssignMode
}

// AssignMode says how much of both sides an Assign keeps.
type AssignMode uint8

// The modes.
const (
	Replace AssignMode = iota // a file is read from its start
	Next                      // a file is read from its position
	Push                      // likewise, and the target keeps what it has
)

// An After runs a statement, and then gives a number.
type After struct {
	Pos
	First Stmt
	X     Expr
}

// A Sequence runs statements in turn.
type Sequence struct {
	Pos
	List []Stmt
}

// An If runs one of two statements, either of which may be nil.
type If struct {
	Pos
	Cond       Expr
	Then, Else Stmt
}

// A Loop runs Body and then Step while Cond holds. Each may be nil.
type Loop struct {
	Pos
	Cond       Expr
	Body, Step Stmt
	BodyFirst  bool // the first round has no test
}

// A Switch runs a list from the place for a number on, or else from Default,
// which may be the list's end. A Jump can leave it.
type Switch struct {
	Pos
	X       Expr
	List    []Stmt
	Cases   map[uint64]int
	Default int
}

// A Return ends the program.
type Return struct{ Pos }

// A Jump leaves the innermost loop, or only its current round. In a Check, the
// loop may be the reading of a free array.
type Jump struct {
	Pos
	Continue bool
}

// Channel is where a Print goes.
type Channel uint8

// The channels.
const (
	Console Channel = iota // standard output, unless that has records
	Stdout
	Stderr
	ToPath
)

// A Print writes a value for people or, if it is Raw, as a file would hold it.
type Print struct {
	Pos
	X      Expr
	Scalar Scalar // of X, if that is a number
	Raw    bool
	To     Channel
	Path   string
}

// A Load gives a file the contents of the input, or else of a path.
type Load struct {
	Pos
	File  *Field
	Input bool
	Path  string
}

// A SetOrder sets a file's byte order.
type SetOrder struct {
	Pos
	File *Field
	Big  Expr
}

// An Exit ends the program with a status.
type Exit struct {
	Pos
	Status Expr
}

// TypeOf returns the type of a place or an array. For a computed number it
// returns the zero Type.
func TypeOf(e Expr) Type {
	switch e := e.(type) {
	case *Variable:
		t := e.Field.Type()
		t.Array = t.Array && !e.Current
		return t
	case *Index:
		t := TypeOf(e.Array)
		t.Array = false
		return t
	case *Selection:
		return TypeOf(e.Array)
	case *Shifted:
		return TypeOf(e.Array)
	case *Literal:
		return Type{Scalar: Scalar{Bits: 8}, Array: true}
	case *Cond:
		if t := TypeOf(e.Then); t.Array {
			return t
		}
	}
	return Type{}
}

// Base returns the variable that a place is, or is elements of; or nil.
func Base(e Expr) *Variable {
	switch e := e.(type) {
	case *Variable:
		return e
	case *Index:
		return Base(e.Array)
	case *Selection:
		return Base(e.Array)
	}
	return nil
}

// Code returns what is written on a packed field: its expressions and its check.
func (f *Field) Code() (all []Expr) {
	places := []*Expr{&f.If, &f.Count, &f.Length, &f.Room}
	if c := f.Check; c != nil {
		places = append(places, &c.Cond, &c.Then, &c.Else)
	}
	for _, e := range present(places...) {
		all = append(all, *e)
	}
	return all
}

// WalkFields calls visit on each field of a packed definition, at any depth.
func WalkFields(d *Def, visit func(*Field)) {
	for _, f := range d.Fields {
		if visit(f); f.Def != nil {
			WalkFields(f.Def, visit)
		}
	}
}

// Parts returns a node's direct operands, in the order in which they are written.
func Parts(e Expr) (all []Expr) {
	for _, x := range operands(e) {
		all = append(all, *x)
	}
	return all
}

func programOperands(e Expr) (all []*Expr) {
	switch e := e.(type) {
	case *Variable:
		if e.In != nil {
			all = []*Expr{new(Expr(e.In))}
		}
	case *Index:
		all = []*Expr{&e.Array, &e.At}
	case *Selection:
		all = []*Expr{&e.Array}
		for i := range e.Ranges {
			all = append(all, &e.Ranges[i].From, &e.Ranges[i].To)
		}
	case *NumberOf:
		all = []*Expr{&e.Array}
	case *Shifted:
		all = []*Expr{&e.Array, &e.By}
	case *Alike:
		all = []*Expr{&e.X, &e.Y}
	case *Measure:
		all = []*Expr{&e.Of}
	case *Assign:
		all = []*Expr{&e.To, &e.From}
	case *After:
		all = []*Expr{&e.First, &e.X}
	case *Sequence:
		for i := range e.List {
			all = append(all, &e.List[i])
		}
	case *If:
		all = []*Expr{&e.Cond, &e.Then, &e.Else}
	case *Loop:
		all = []*Expr{&e.Cond, &e.Body, &e.Step}
	case *Switch:
		all = []*Expr{&e.X}
		for i := range e.List {
			all = append(all, &e.List[i])
		}
	case *Call:
		for i := range e.Args {
			all = append(all, &e.Args[i])
		}
	case *Print:
		all = []*Expr{&e.X}
	case *SetOrder:
		all = []*Expr{&e.Big}
	case *Exit:
		all = []*Expr{&e.Status}
	}
	return all
}
