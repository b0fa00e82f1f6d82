package bdpl

import (
	"strings"

	"bdec/schema"
)

// statement compiles n, or returns nil for nil.
func (c *compiler) statement(n *node) schema.Stmt {
	switch {
	case n == nil:
		return nil
	case n.is("{"):
		s := &schema.Sequence{Pos: n.pos}
		for _, inner := range n.args {
			s.List = append(s.List, c.statement(inner))
		}
		return s
	case n.is("if"):
		return &schema.If{
			Pos:  n.pos,
			Cond: c.truth(c.expr(n.args[0])).x,
			Then: c.statement(n.args[1]),
			Else: c.statement(n.args[2]),
		}
	case n.is("for"):
		return c.loop(n)
	case n.is("break", "continue"):
		return c.jump(n)
	case n.is("print", "printstring"):
		return c.print(n)
	case n.is("exit"):
		return c.exit(n)
	case n.is("read"):
		return c.read(n)
	case n.is("write"):
		return c.write(n)
	case n.is("set", "attrib"):
		return c.set(n)
	case n.is("=", "<-"):
		s, _ := c.assignment(n)
		return s
	}
	v := c.expr(n)
	if n.is("==", "<=") && !v.bad {
		c.Warnf(n.pos, `this compares, and does nothing with the result; "=" assigns and "<-" pushes`)
	}
	if !v.t.IsNumber() {
		return &schema.Sequence{Pos: n.pos}
	}
	return v.x
}

func (c *compiler) loop(n *node) schema.Stmt {
	s := &schema.Sequence{Pos: n.pos}
	if n.args[0] != nil {
		s.List = append(s.List, c.statement(n.args[0]))
	}
	loop := &schema.Loop{Pos: n.pos}
	if n.args[1] != nil {
		loop.Cond = c.truth(c.expr(n.args[1])).x
	}
	loop.Step = c.statement(n.args[2])
	c.loops++
	loop.Body = c.statement(n.args[3])
	c.loops--
	s.List = append(s.List, loop)
	return s
}

func (c *compiler) jump(n *node) schema.Stmt {
	leaves := c.loops > 0
	for f := c.field; f != nil && !leaves; f = f.Holder() {
		leaves = f != c.field && f.IsFree()
	}
	c.jumps[n.pos] = c.jumps[n.pos] || leaves
	return &schema.Jump{Pos: n.pos, Continue: n.is("continue")}
}

// message compiles what is to be printed.
func (c *compiler) message(n *node) value {
	if n.kind == tString && c.colonsEndLines {
		return literal(n.pos, strings.ReplaceAll(unescape.Replace(n.text), "::", "\n"))
	}
	return c.expr(n)
}

func printed(pos schema.Pos, v value, to schema.Channel) *schema.Print {
	return &schema.Print{Pos: pos, X: v.x, Scalar: v.t.Scalar, Raw: isText(v.x), To: to}
}

func (c *compiler) print(n *node) schema.Stmt {
	s := &schema.Sequence{Pos: n.pos}
	if n.args == nil {
		c.Errorf(n.pos, "%s needs something to print", n.text)
	}
	for _, arg := range n.args {
		v := c.message(arg)
		switch {
		case v.t.File && n.is("print"):
			c.Errorf(arg.pos, "print cannot show a file; use write(stdout, %s)", arg.pos.Excerpt())
		case n.is("print") && v.t.Array && v.t.Bits == 1 && !c.colonsEndLines && isPrintedAsNumber(v):
			v = c.number(v)
			v.t.Scalar = unsignedLong
		}
		p := printed(arg.pos, v, schema.Console)
		p.Raw = p.Raw || n.is("printstring")
		s.List = append(s.List, p)
	}
	return s
}

// isPrintedAsNumber follows the records, in which most arrays of bits are numbers.
func isPrintedAsNumber(bits value) bool {
	base := schema.Base(bits.x)
	return bits.width <= 64 && (bits.width > 0 || base != nil && !base.Field.IsFree())
}

func (c *compiler) exit(n *node) schema.Stmt {
	s := &schema.Exit{Pos: n.pos, Status: &schema.Const{Pos: n.pos}}
	if len(n.args) > 1 {
		c.Errorf(n.pos, "exit takes a status or a string")
	}
	if len(n.args) != 1 {
		return s
	}
	v := c.message(n.args[0])
	if !isText(v.x) {
		s.Status = c.wholeNumber(v, "a status").x
		return s
	}
	s.Status = &schema.Const{Pos: n.pos, Value: 1}
	list := []schema.Stmt{printed(n.pos, v, schema.Stderr)}
	if text, ok := v.x.(*schema.Literal); !ok || !strings.HasSuffix(text.Bytes, "\n") {
		list = append(list, printed(n.pos, literal(n.pos, "\n"), schema.Stderr))
	}
	return &schema.Sequence{Pos: n.pos, List: append(list, s)}
}

const pushHint = `; to compare with a negative number, write "< -"`

// assignmentValue compiles an assignment inside an expression.
func (c *compiler) assignmentValue(n *node) value {
	if c.field != nil && !c.inCheck {
		hint := `; "==" compares`
		if n.is("<-") {
			hint = pushHint
		}
		return c.fault(n.pos, "a size or a condition in a declaration cannot assign%s", hint)
	}
	s, target := c.assignment(n)
	switch {
	case target.bad:
		return target
	case n.is("<-"):
		return c.fault(n.pos, `"<-" is a push, which has no value`+pushHint)
	}
	v := c.number(target)
	v.x = &schema.After{Pos: n.pos, First: s, X: v.x}
	v.isPlace = false
	return v
}

func (c *compiler) assignment(n *node) (s schema.Stmt, target value) {
	mode := schema.Replace
	if n.is("<-") {
		mode = schema.Push
	}
	to := c.expr(n.args[0])
	right := n.args[1]
	for right.is(parenthesis) {
		right = right.args[0]
	}
	if !right.is("=") {
		return c.assign(n.pos, to, c.expr(right), mode)
	}
	// A chain passes on the inner target, which need not be a number.
	first, from := c.assignment(right)
	s, target = c.assign(n.pos, to, from, mode)
	return &schema.Sequence{Pos: n.pos, List: []schema.Stmt{first, s}}, target
}

// assign returns its target, which is bad after a fault.
func (c *compiler) assign(pos schema.Pos, to, from value, mode schema.AssignMode) (s schema.Stmt, target value) {
	_, isPosition := to.x.(*schema.Measure)
	_, isSelection := to.x.(*schema.Selection)
	push, hint := mode == schema.Push, ""
	if push {
		hint = pushHint
	}
	switch {
	case to.bad || from.bad:
		to = bad(pos)
	case !to.isPlace:
		to = c.fault(to.x.Position(), "this is no variable, so it cannot be assigned to%s", hint)
	case push && (isPosition || to.t.IsNumber() && from.t.IsNumber()):
		to = c.fault(pos, `"<-" is a push, which needs a file, a struct or an array on one side%s`, hint)
	case isPosition:
		from = c.wholeNumber(from, "a position")
	case push && isSelection && !from.t.File:
		to = c.fault(pos, "a list of elements has no position to push at")
	case to.t.Def != nil && from.t.IsNumber() && (!push || to.t.Array):
		to = c.fault(pos, "%s cannot be converted to %s", describe(from.t), describe(to.t))
	case from.t.File:
		c.files.noteReading(to, from)
	}
	return &schema.Assign{Pos: pos, To: to.x, From: from.x, Scalar: from.t.Scalar, Mode: mode}, to
}
