// Package decode turns the IR and bytes into records.
//
// NewPlan compiles a schema to closures, once. Stretches of fixed layout
// become runs, whose bounds are checked once and whose fields are not even
// loaded unless an expression needs them. Plan.Decode runs the closures over an
// input and notes what it finds on a Tape, from which an Encoder formats the
// output straight from the input's bytes. The usual elements of an array
// bypass the closures by way of traces; see trace.go.
package decode

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"bdec/decode/ecu"
	"bdec/schema"
)

// Options says what a record is and what it shows.
type Options struct {
	Root         string // "" for the schema's own
	Once, Repeat bool
	Each, Walk   string // paths of field names
	Header       bool

	All       bool // show suppressed fields
	Numeric   bool // show maps, times and symbols as numbers
	OmitBytes bool
	Meta      bool
	Depth     int // how many pointers deep to follow

	Jobs ecu.Options // for a Description; the limits are taken from here

	OnInvalid OnInvalid
	MaxRecord uint64
	MaxSteps  uint64 // that a program may take without reading or printing
	// Silent is for a program that is run for its own output. Its jobs must skip all records.
	Silent bool

	// Untraced has every node on the tape at a fixed offset in its run. It is slower.
	Untraced bool
	// Revisable is for jobs with a Reviser. It needs Untraced.
	Revisable bool
	// Inspecting is for debugging a schema. It shows what was decoded of a faulty
	// record, and suppressed fields; a suppressed buffer is a Computed length.
	Inspecting bool
}

// OnInvalid says what becomes of a record that fails a check.
type OnInvalid uint8

// The choices.
const (
	Mark OnInvalid = iota
	Drop
	Stop
)

// Mode says how an input is cut into records.
type Mode uint8

// The modes.
const (
	Repeated Mode = iota // the root, again and again
	Document             // the root, once
	Elements             // the elements of arrays in the root
	Walked               // the nodes of a linked list
	Made                 // what the Plan's ModeReason says; see made.go
)

// A Plan is a schema compiled for one set of options. Threads share it.
type Plan struct {
	Schema *schema.Schema
	Root   *schema.Def
	Mode   Mode
	// ModeReason and JumpReason say why the root does not simply repeat, and
	// why the input must be open to random access. Each is zero if not so.
	ModeReason, JumpReason Reason
	Nodes                  int // every Node.ID is below it

	opts          Options
	start         step
	empty         step // in the place of start, for an empty input; or nil
	extras        extras
	thunks        []thunk
	constantReads []*reader
	kept          int    // slots for kept values
	behind        uint64 // how far before a record it may be read
	route         *route
	rootRepeats   bool // around the route
	defs          map[*schema.Def]*defInfo
	planner       *planner // for tracers, which only read its tables
	traceables    int
	program       *program // or nil
	made          Outline  // of the records, in the mode Made
	madeHeader    Outline  // or nil
}

// Defs returns the definitions that the root can lead to, itself first.
func (p *Plan) Defs() []*schema.Def { return p.planner.reachable }

// RootRepeats reports whether the root repeats around the arrays of records.
func (p *Plan) RootRepeats() bool { return p.rootRepeats }

// hasChecks reports whether a record can be invalid.
func (p *Plan) hasChecks() bool {
	return slices.ContainsFunc(p.Defs(), func(d *schema.Def) bool {
		return slices.ContainsFunc(d.Fields, func(f *schema.Field) bool { return f.Checks })
	})
}

// A Reason is a part of the schema that decided something.
type Reason struct {
	Text string
	Pos  schema.Pos
}

type planner struct {
	*Plan
	reachable []*schema.Def
	procs     map[procKey]*proc
	todo      []procKey
	ordered   map[orderedBlock]step // the bodies of blocks with a BigIf
	keptSlots map[string]int
	walkNodes map[*schema.Def]step
	tags      *tagTable
	loading   bool // compiling a read for a schema that is still loading
}

// A defInfo is what the planner has worked out about a definition.
type defInfo struct {
	def        *schema.Def
	slots      int
	slotOf     []int        // by Field.Index
	keys       []key        // likewise
	readInside bool         // definitions inside it read its fields
	pointers   bool         // it holds a pointer, at any depth
	keeps      bool         // it holds a kept field, at any depth
	target     bool         // some pointer leads to it
	lastNested int          // the index of the last field that leads to a definition
	heldItems  int          // its bytes are needed until so many items are done
	settleAt   map[int]bool // the fields that earlier ones wait for
}

// A proc is a definition's compiled body.
type proc struct {
	info *defInfo
	body step
}

type procKey struct {
	def   *schema.Def
	route *route
}

// NewPlan compiles a checked schema.
func NewPlan(s *schema.Schema, opts Options) (*Plan, error) {
	if s.Program != nil {
		return newPlanner(s, opts).planProgram()
	}
	if s.Description != nil {
		return newPlanner(s, opts).planJobs()
	}
	if s.Tags != nil && s.Tags.Container {
		return newPlanner(s, opts).planContainer()
	}
	opts.Root = cmp.Or(opts.Root, s.Root)
	root := s.Def(opts.Root)
	if root == nil {
		return nil, missingRoot(s, opts.Root)
	}
	p := newPlanner(s, opts)
	p.Root, p.planner = root, p
	p.findReachable()
	if err := p.checkOuterNames(); err != nil {
		return nil, err
	}
	if err := p.chooseMode(); err != nil {
		return nil, err
	}
	p.chooseAccess()
	p.extras = p.newExtras()
	start, err := p.top()
	if err != nil {
		return nil, err
	}
	p.start = start
	if p.Mode != Repeated && !p.rootRepeats {
		p.empty = p.whenEmpty()
	}
	p.compileBodies()
	return p.Plan, nil
}

func (p *planner) compileBodies() {
	for ; len(p.todo) > 0; p.todo = p.todo[1:] {
		p.procs[p.todo[0]].body = p.body(p.todo[0].def, p.todo[0].route)
	}
}

func newPlanner(s *schema.Schema, opts Options) *planner {
	return &planner{
		Plan:  &Plan{Schema: s, opts: opts, defs: map[*schema.Def]*defInfo{}},
		procs: map[procKey]*proc{}, ordered: map[orderedBlock]step{},
		walkNodes: map[*schema.Def]step{}, keptSlots: map[string]int{},
	}
}

func missingRoot(s *schema.Schema, name string) error {
	if len(s.Defs) == 0 {
		return errors.New("the schema has no definitions")
	}
	names := make([]string, len(s.Defs))
	for i, d := range s.Defs {
		names[i] = d.Name
	}
	hint := schema.DidYouMean(name, slices.Values(names))
	if hint == "" {
		hint = "; name the one to decode, as in --root " + names[len(names)-1]
	}
	return fmt.Errorf("the schema has no definition %q%s", name, hint)
}

// findReachable lists the definitions that the root can lead to, and spreads
// what they hold to those that contain them.
func (p *planner) findReachable() {
	containers := map[*schema.Def][]*schema.Def{p.Root: nil}
	p.reachable = []*schema.Def{p.Root}
	for i := 0; i < len(p.reachable); i++ {
		for _, f := range p.reachable[i].Fields {
			if inner := f.Inner(); inner != nil {
				if _, seen := containers[inner]; !seen {
					p.reachable = append(p.reachable, inner)
				}
				containers[inner] = append(containers[inner], f.Owner)
				p.info(inner).target = p.info(inner).target || f.Pointer != nil
			}
		}
	}
	var spread func(d *schema.Def, flag func(*defInfo) *bool)
	spread = func(d *schema.Def, flag func(*defInfo) *bool) {
		if set := flag(p.info(d)); !*set {
			*set = true
			for _, outer := range containers[d] {
				spread(outer, flag)
			}
		}
	}
	for _, d := range p.reachable {
		for _, f := range d.Fields {
			if f.Pointer != nil {
				spread(d, func(i *defInfo) *bool { return &i.pointers })
			}
			if f.Keep {
				spread(d, func(i *defInfo) *bool { return &i.keeps })
			}
		}
	}
}

// eachExpr visits every part of every expression that the root can lead to.
func (p *planner) eachExpr(visit func(schema.Expr)) {
	for _, d := range p.reachable {
		schema.WalkItems([]schema.Item{d.Body}, func(item schema.Item) {
			for _, x := range schema.Exprs(item) {
				schema.Walk(x, visit)
			}
		})
	}
}

// checkOuterNames refuses a root whose names only a definition around it has.
func (p *planner) checkOuterNames() error {
	reachable := map[*schema.Def]bool{}
	for _, d := range p.reachable {
		reachable[d] = true
	}
	provides := func(f *schema.Field) bool { return reachable[f.Owner] }
	var diagnostics schema.Diagnostics
	p.eachExpr(func(x schema.Expr) {
		r, ok := x.(*schema.Ref)
		if !ok || r.Scope != schema.Outer || r.Else != nil {
			return
		}
		if all := slices.Concat(r.Fields, r.Kept); !slices.ContainsFunc(all, provides) {
			diagnostics.Errorf(r.Pos, "%q is a field of %s, which is not decoded when the root is %s", r.Name, all[0].Owner.Name, p.Root.Name)
		}
	})
	if diagnostics.Failed() {
		return &SchemaError{&diagnostics}
	}
	return nil
}

// A SchemaError is a fault that a schema shows only under these options.
type SchemaError struct{ *schema.Diagnostics }

func (e *SchemaError) Error() string { return e.String() }

func (p *planner) info(d *schema.Def) *defInfo {
	if info := p.defs[d]; info != nil {
		return info
	}
	info := &defInfo{def: d, slotOf: make([]int, len(d.Fields)), settleAt: map[int]bool{}}
	p.defs[d] = info
	for i, f := range d.Fields {
		if len(f.Readers) > 0 {
			info.slotOf[i] = info.slots
			info.slots++
		}
		info.readInside = info.readInside || slices.ContainsFunc(f.Readers, isOuter)
		if f.Inner() != nil {
			info.lastNested = i
		}
		if f.Needs > f.Index {
			info.settleAt[f.Needs] = true
		}
	}
	p.nameFields(info)
	return info
}

func isOuter(r *schema.Ref) bool { return r.Scope == schema.Outer }

func (p *planner) slotOf(f *schema.Field) int { return p.info(f.Owner).slotOf[f.Index] }

// proc returns a definition's procedure, whose body is compiled later so that
// a definition can lead to itself.
func (p *planner) proc(d *schema.Def, r *route) *proc {
	k := procKey{d, r}
	if p.procs[k] == nil {
		p.procs[k] = &proc{info: p.info(d)}
		p.todo = append(p.todo, k)
	}
	return p.procs[k]
}

// shows reports whether the options print the field.
func (p *Plan) shows(f *schema.Field) bool {
	inspected := p.opts.Inspecting && f.Kind != schema.Computed && f.Pointer == nil
	return (!f.Suppress || p.opts.All || inspected) && !f.Internal && (!p.opts.OmitBytes || f.Format.Show != schema.ShowBytes)
}

// showsAt is shows, except that the field which gives the records is printed
// even if it is suppressed.
func (p *Plan) showsAt(f *schema.Field, e env) bool {
	_, onRoute := e.route.through(f)
	return p.shows(f) || onRoute && p.Mode == Elements
}

// show returns the form in which the options print a field.
func (p *Plan) show(f *schema.Field) schema.Show {
	if show := f.Format.Show; !p.opts.Numeric || show != schema.ShowMap && show != schema.ShowSymbol && !show.IsTime() {
		return show
	}
	return schema.ShowInteger
}

// node gives n its ID.
func (p *planner) node(n Node) *Node {
	n.ID = p.Nodes
	p.Nodes++
	return &n
}

// objectNode returns the object that is a field's value, or stands for a spoiled one.
func (p *planner) objectNode(f *schema.Field, k key) *Node {
	return p.node(k.on(Node{Kind: Object, Field: f}))
}

// runOf returns a run of one leaf.
func (p *planner) runOf(leaf *Node) *Node {
	return p.node(Node{Kind: Run, Members: []*Node{leaf}, Size: leaf.Size, Value: leaf.valueCount()})
}

func (p *planner) textRun(k key) *Node {
	return p.runOf(p.node(k.on(Node{Kind: Bytes, Size: Variable, Format: schema.Format{Show: schema.ShowText}})))
}

func (p *planner) numberRun(k key, width uint, signed bool) *Node {
	return p.runOf(p.node(k.on(Node{Kind: Computed, Width: width, Signed: signed})))
}
