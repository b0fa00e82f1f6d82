package schema

// A Program is statements, and the variables that they work on. The front end
// has checked its types. Its numbers are ordinary expressions, in which the nodes
// of this file take the place of a Ref.
type Program struct {
	Globals *Def // packed
	Body    Stmt
	// Implied is the statement that the front end has added to read the input, if the
	// program reads none itself; or nil. It repeats, as a root definition does.
	Implied *Assign
	// Only, if not nil, is the one variable that gives a record when it is read from a file.
	Only *Field
}

// A Stmt is a node that is run for its effect.
type Stmt = Expr

// A Variable is a field of a packed definition.
type Variable struct {
	Pos
	Field *Field
	// In is the array element that holds the variable. If it is nil, the elements
	// around the variable are those that are being read.
	In *Index
	// Current means the element of the array Field that is being read, not the whole array.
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
	ElementCount Quantity = iota // an array's complete elements, or a file's bytes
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
