// Package bdpl compiles BDPL, the Binary Data Processing Language, to the IR.
//
// The parser makes a tree. Each variable then gets a packed definition of its
// own, since what a struct's names mean depends on where it is used. Last, names
// are bound, and every operator becomes one on 64-bit numbers.
package bdpl

import (
	"maps"
	"slices"
	"strings"

	"bdec/internal/diag"
	"bdec/schema"
)

// Options are what the command line has to say.
type Options struct {
	Root       string // the variable or struct that gives the records, or ""
	AllowFiles bool   // the program may open paths of its own
	Records    bool   // standard output is for records
}

type compiler struct {
	*schema.Loader
	Options
	program        *schema.Program
	fields         map[*schema.Field]*instance
	members        map[memberName]*schema.Field
	globals        []*schema.Field // as they are declared
	visibleGlobals int             // how many of the globals the current statement can see

	defined  map[structName]*structure
	types    map[string]*structure // by bare name: the struct at the top level, or else the latest
	resolved map[*declaration]*structure

	scope
	used           map[*schema.Field]bool // the globals that are named outside themselves
	files          files
	jumps          map[schema.Pos]bool // whether each break or continue ever has something to leave
	colonsEndLines bool                // "::" in a string is a line end
}

// A scope is where an expression stands.
type scope struct {
	field   *schema.Field // the field that it is written on, or nil in the program's body
	inCheck bool          // it is in that field's check, which runs after the field is read
	loops   int           // how many loops are around it
}

// Compile returns a schema that is usable unless l.Failed().
func Compile(l *schema.Loader, src *schema.Source, o Options) *schema.Schema {
	src = src.FromWindows()
	p := parser{Loader: l, tokens: scan(l, src)}
	if l.Failed() {
		return nil
	}
	nodes := p.program()
	if l.Failed() {
		return nil
	}
	c := &compiler{
		Loader: l, Options: o, program: &schema.Program{Globals: &schema.Def{Name: "program", Pos: p.tokens[0].pos}},
		defined: map[structName]*structure{}, types: map[string]*structure{}, resolved: map[*declaration]*structure{},
		fields: map[*schema.Field]*instance{}, members: map[memberName]*schema.Field{},
		used: map[*schema.Field]bool{}, jumps: map[schema.Pos]bool{}, colonsEndLines: isInterpreterDialect(p.tokens),
	}
	c.compile(nodes)
	if !l.Failed() {
		l.LayoutPacked(c.program.Globals)
	}
	return &schema.Schema{Program: c.program}
}

// isInterpreterDialect recognises a program for the authors' interpreter: by the way
// that it opens a file or, if it opens none, by the way that it ends its lines.
func isInterpreterDialect(tokens []token) bool {
	colons, manual := false, false
	for i, t := range tokens[:len(tokens)-1] {
		if t.is("file") && tokens[i+1].kind == tString {
			return true
		}
		colons = colons || t.kind == tString && strings.HasSuffix(t.text, "::")
		manual = manual || t.is("file") || t.kind == tString && strings.Contains(t.text, `\n`)
	}
	return colons && !manual
}

func (c *compiler) compile(nodes []*node) {
	globals, declaresOnly := c.program.Globals, true
	visible := make([]int, len(nodes))
	for i, n := range nodes {
		if n.decl != nil {
			c.declare(globals, n.decl, schema.GroupOrder)
		}
		visible[i] = len(globals.Fields)
		declaresOnly = declaresOnly && n.decl != nil
	}
	c.globals = slices.Clone(globals.Fields)
	root := c.findRoot(nodes, declaresOnly)

	body := &schema.Sequence{Pos: globals.Pos}
	for i, n := range nodes {
		c.visibleGlobals = visible[i]
		if n.decl == nil {
			body.List = append(body.List, c.statement(n))
		} else if n.decl.path != nil {
			body.List = append(body.List, c.open(n.decl))
		}
	}
	c.visibleGlobals = len(globals.Fields)
	c.bindGlobals(root)
	body.List = append(body.List, c.resolveFiles()...)
	switch {
	case root != nil && !c.files.anyRead:
		body.List = append(body.List, c.impliedRead(root)...)
	case root != nil:
		c.selectRoot(root)
	case c.Records && !c.files.anyRead && !c.Failed():
		c.Warnf(globals.Pos, "this program reads no file, so it has no records; name a variable with --root, or use bdec run")
	}
	for pos, leaves := range c.jumps {
		if !leaves {
			c.Errorf(pos, "%s needs a `for` around it or, in a check, an array with the size *", pos.Excerpt())
		}
	}
	c.program.Body, globals.Body = body, c.items(globals)
}

// findRoot returns the variable that is to give the records, if one is singled out.
func (c *compiler) findRoot(nodes []*node, declaresOnly bool) *schema.Field {
	globals := c.program.Globals
	variables := slices.DeleteFunc(slices.Clone(c.globals), isFile)
	if c.Root == "" {
		if !declaresOnly {
			return nil
		}
		if len(variables) == 0 {
			if len(nodes) == 0 || !c.Failed() {
				c.Errorf(globals.Pos, "the program has no statement, and no variable to decode")
			}
			return nil
		}
		return variables[len(variables)-1]
	}
	if f := c.find(globals, c.Root); f != nil && !isFile(f) {
		return f
	}
	s := c.types[c.Root]
	if s == nil {
		names := slices.AppendSeq(namesOf(variables), maps.Keys(c.types))
		c.Errorf(schema.Pos{}, "--root: the program has no variable or struct %q%s",
			c.Root, diag.DidYouMean(c.Root, slices.Values(names)))
		return nil
	}
	for _, f := range slices.Backward(variables) {
		if in := c.fields[f]; in.structure == s && (!in.isArray || in.count == nil) {
			return f
		}
	}
	c.declare(globals, &declaration{typeName: s.name, names: []*declarator{{name: s.name}}}, schema.GroupOrder)
	return c.find(globals, c.Root)
}

// impliedRead returns the statements that read root from the input.
func (c *compiler) impliedRead(root *schema.Field) []schema.Stmt {
	f := c.hiddenFile(root.Pos)
	c.program.Implied = &schema.Assign{
		Pos:  root.Pos,
		To:   variable(root.Pos, root).x,
		From: variable(root.Pos, f).x,
		Mode: schema.Next,
	}
	return []schema.Stmt{&schema.Load{Pos: root.Pos, File: f, Input: true}, c.program.Implied}
}

func (c *compiler) selectRoot(root *schema.Field) {
	c.program.Only = root
	if !c.files.filled[root] && !c.Failed() {
		c.Errorf(root.Pos, "--root: the program does not read %q from a file", root.Name)
	}
}
