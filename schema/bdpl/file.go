package bdpl

import (
	"slices"

	"bdec/schema"
)

// files is what a program does with its files. Which path is the input is
// settled only when all of it has been seen.
type files struct {
	loads   []*load
	read    map[*schema.Field]bool // the files that are read from
	filled  map[*schema.Field]bool // the variables that are read into
	written []*schema.Field        // the files that write(f, x) changes
	anyRead bool
}

type load struct {
	*schema.Load
	// declared is the statement of `file "path" f`, which loads only a file that is read.
	declared *schema.Sequence
}

func (f *files) noteReading(to, from value) {
	if f.read == nil {
		f.read = map[*schema.Field]bool{}
		f.filled = map[*schema.Field]bool{}
	}
	f.anyRead = true
	f.read[schema.Base(from.x).Field] = true
	for at := schema.Base(to.x).Field; at != nil; at = at.Holder() {
		f.filled[at] = true
	}
}

func (c *compiler) hiddenFile(pos schema.Pos) *schema.Field {
	globals := c.program.Globals
	f := &schema.Field{Pos: pos, Kind: schema.File, Internal: true, Owner: globals, Index: len(globals.Fields)}
	globals.Fields = append(globals.Fields, f)
	return f
}

func (c *compiler) open(d *declaration) schema.Stmt {
	s := &schema.Sequence{Pos: d.path.pos}
	if f := c.lookUp(d.names[0].name.text); f != nil && isFile(f) {
		c.files.loads = append(c.files.loads, &load{&schema.Load{Pos: d.path.pos, File: f, Path: d.path.text}, s})
	}
	return s
}

// isStream reports whether n names a standard stream, and not a variable.
func (c *compiler) isStream(n *node, names ...string) bool {
	return n.isWord(names...) && c.lookUp(n.text) == nil
}

func (c *compiler) file(n *node, usage string) value {
	v := c.expr(n)
	if !v.bad && !v.t.File {
		return c.fault(n.pos, "this is %s; %s", describe(v.t), usage)
	}
	return v
}

// read compiles read("path", f) and read(stdin, f), which load, and read(f, x), which decodes.
func (c *compiler) read(n *node) schema.Stmt {
	const usage = `write read("path", f), read(stdin, f) or read(f, variable)`
	if len(n.args) != 2 {
		return c.fault(n.pos, usage).x
	}
	first := n.args[0]
	target := c.expr(n.args[1])
	if first.kind != tString && !c.isStream(first, "stdin") {
		s, _ := c.assign(n.pos, target, c.file(first, usage), schema.Next)
		return s
	}
	l := &schema.Load{Pos: first.pos, Input: first.kind != tString}
	c.files.loads = append(c.files.loads, &load{Load: l})
	c.files.anyRead = true
	if !l.Input {
		l.Path = first.text
	}
	if target.t.File {
		l.File = schema.Base(target.x).Field
		return l
	}
	l.File = c.hiddenFile(n.pos)
	s, _ := c.assign(n.pos, target, variable(n.pos, l.File), schema.Next)
	return &schema.Sequence{Pos: n.pos, List: []schema.Stmt{l, s}}
}

// write compiles write("path", x), the same for a standard stream, and write(f, x), which pushes.
func (c *compiler) write(n *node) schema.Stmt {
	const usage = `write write("path", f), write(stdout, f), write(stderr, f) or write(f, variable)`
	if len(n.args) != 2 {
		return c.fault(n.pos, usage).x
	}
	first := n.args[0]
	v := c.message(n.args[1])
	if v.t.File {
		c.files.noteReading(v, v)
	}
	s := printed(n.pos, v, schema.Stderr)
	s.Raw = true
	switch {
	case first.kind == tString:
		s.To, s.Path = schema.ToPath, first.text
		c.mayOpen(first.pos)
	case c.isStream(first, "stdout") && c.Records:
		c.Warnf(n.pos, "this is left out, as standard output has the records; use bdec run")
		return &schema.Sequence{Pos: n.pos}
	case c.isStream(first, "stdout"):
		s.To = schema.Stdout
	case !c.isStream(first, "stderr"):
		push, f := c.assign(n.pos, c.file(first, usage), v, schema.Push)
		if !f.bad {
			c.files.written = append(c.files.written, schema.Base(f.x).Field)
		}
		return push
	}
	return s
}

func (c *compiler) mayOpen(pos schema.Pos) {
	if !c.AllowFiles {
		c.Errorf(pos, "the first file that a program reads is the input, and any other path needs --allow-files")
	}
}

// set compiles set("endian" => "big", f) and attrib(f, "endian" => "big").
func (c *compiler) set(n *node) schema.Stmt {
	const usage = `write set("endian" => "big", f) or attrib(f, "endian" => "big")`
	args := slices.Clone(n.args)
	if n.is("set") {
		slices.Reverse(args)
	}
	if len(args) != 2 || !args[1].is("=>") || args[1].args[0].kind != tString {
		return c.fault(n.pos, usage).x
	}
	f := c.file(args[0], usage)
	if f.bad || !c.isEndian(args[1]) {
		return &schema.Sequence{Pos: n.pos}
	}
	return &schema.SetOrder{Pos: n.pos, File: schema.Base(f.x).Field, Big: c.isBig(c.expr(args[1].args[1]).x)}
}

func (c *compiler) isBig(x schema.Expr) schema.Expr {
	if choice, ok := x.(*schema.Cond); ok && isText(x) {
		return &schema.Cond{Pos: choice.Pos, If: choice.If, Then: c.isBig(choice.Then), Else: c.isBig(choice.Else)}
	}
	text, ok := x.(*schema.Literal)
	if !ok || text.Bytes != "big" && text.Bytes != "little" {
		return c.fault(x.Position(), `"endian" is "big" or "little"`).x
	}
	return &schema.Const{Pos: text.Pos, Value: schema.Truth(text.Bytes == "big")}
}

// resolveFiles makes the first path that is read the input. It returns the
// statements that save what the interpreter's write has changed.
func (c *compiler) resolveFiles() (saves []schema.Stmt) {
	slices.SortStableFunc(c.files.loads, func(a, b *load) int { return int(a.Start - b.Start) })
	var input *string
	for _, l := range c.files.loads {
		if l.declared != nil && slices.Contains(c.files.written, l.File) {
			c.mayOpen(l.Pos)
			save := &schema.Print{Pos: l.Pos, X: variable(l.Pos, l.File).x, Raw: true, To: schema.ToPath, Path: l.Path}
			saves = append(saves, save)
		}
		if l.declared != nil {
			if !c.files.read[l.File] {
				continue
			}
			l.declared.List = []schema.Stmt{l.Load}
		}
		if input == nil {
			input = &l.Path
		}
		l.Input = l.Input || l.Path == *input
		if !l.Input {
			c.mayOpen(l.Pos)
		}
	}
	return saves
}
