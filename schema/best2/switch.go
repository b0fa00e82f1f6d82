package best2

import "bdec/schema"

// An openSwitch is a switch that is being parsed.
type openSwitch struct {
	t         schema.Scalar
	labels    []*label
	values    map[uint64]bool
	defaulted bool
}

// A label stands among a switch's statements until that is complete.
type label struct {
	schema.Pos
	number    int64 // from 1, in the order of the text
	value     uint64
	isDefault bool
}

// labelled = { "case" constant ":" | "default" ":" } statement
func (p *parser) labelled() schema.Stmt {
	s := sequence(p.peek().pos)
	if p.switches == nil {
		p.fail(s.Pos, "%s needs a switch around it", p.peek().text)
	}
	c := p.switches[len(p.switches)-1]
	for t := p.peek(); p.accept("case") || p.accept("default"); t = p.peek() {
		l := &label{Pos: t.pos, number: int64(len(c.labels) + 1), isDefault: t.is("default")}
		if !l.isDefault {
			l.value = c.t.Wrap(uint64(p.constant(p.binary(1))))
		}
		// The manual's grammar has a semicolon.
		if !p.accept(";") {
			p.expect(":")
		}
		switch {
		case l.isDefault && c.defaulted, !l.isDefault && c.values[l.value]:
			p.Warnf(p.since(t.pos), "the switch has this label already; the first counts")
			continue
		case l.isDefault:
			c.defaulted = true
		default:
			c.values[l.value] = true
		}
		c.labels = append(c.labels, l)
		s.List = append(s.List, l)
	}
	if !p.peek().is("}") {
		s.List = append(s.List, p.statement())
	}
	return s
}

func (p *parser) parseSwitch(pos schema.Pos) schema.Stmt {
	on := p.condition()
	outer := p.switches
	c := &openSwitch{t: on.t, values: map[uint64]bool{}}
	p.switches = append(p.switches, c)
	body := p.statement()
	p.switches = outer
	if s, found := flatSwitch(pos, on.x, body); found == len(c.labels) {
		return s
	}
	// A label is inside an if or a loop. The body is then run from its start,
	// doing nothing but look for that label's number.
	sought := p.variable(pos, typeNames["long"])
	pick := sequence(pos)
	for _, l := range c.labels {
		pick.List = append(pick.List, l, p.store(sought, constant(pos, l.number)), &schema.Jump{Pos: pos})
	}
	picking, _ := flatSwitch(pos, on.x, pick)
	body, _ = p.searchForLabel(body, sought)
	return &schema.Switch{Pos: pos, X: constant(pos, 0), List: []schema.Stmt{p.store(sought, constant(pos, -1)), picking, body}}
}

// flatSwitch takes the labels that have only blocks around them, and counts them.
func flatSwitch(pos schema.Pos, on schema.Expr, body schema.Stmt) (s *schema.Switch, labels int) {
	s = &schema.Switch{Pos: pos, X: on, Cases: map[uint64]int{}, Default: -1}
	var add func(schema.Stmt)
	add = func(one schema.Stmt) {
		switch one := one.(type) {
		case *schema.Sequence:
			for _, inner := range one.List {
				add(inner)
			}
		case *label:
			labels++
			if one.isDefault {
				s.Default = len(s.List)
			} else {
				s.Cases[one.value] = len(s.List)
			}
		default:
			s.List = append(s.List, one)
		}
	}
	add(body)
	if s.Default < 0 {
		s.Default = len(s.List)
	}
	return s, labels
}

// A labelRange is the numbers of some labels, or zero for none.
type labelRange struct{ first, last int64 }

func (s labelRange) then(t labelRange) labelRange {
	if s.first == 0 {
		return t
	}
	return labelRange{s.first, max(s.last, t.last)}
}

// searchForLabel returns a statement that is s once sought is 0, and till then looks for that label.
func (p *parser) searchForLabel(s schema.Stmt, sought *value) (schema.Stmt, labelRange) {
	pos := sought.pos
	is := func(op schema.Op, n int64) *value { return p.apply(pos, op, sought, number(constant(pos, n), long)) }
	test := func(usual schema.Expr, in labelRange) schema.Expr {
		inside := p.apply(pos, schema.And, is(schema.GreaterEqual, in.first), is(schema.LessEqual, in.last))
		return &schema.Cond{Pos: pos, If: sought.x, Then: inside.x, Else: usual}
	}
	switch s := s.(type) {
	case nil:
		return nil, labelRange{}
	case *label:
		arrive := &schema.If{Pos: pos, Cond: is(schema.Equal, s.number).x, Then: p.store(sought, constant(pos, 0))}
		return arrive, labelRange{s.number, s.number}
	case *schema.Sequence:
		all := sequence(s.Pos)
		in := labelRange{}
		for _, one := range s.List {
			one, more := p.searchForLabel(one, sought)
			all.List = append(all.List, one)
			in = in.then(more)
		}
		return all, in
	case *schema.If:
		then, first := p.searchForLabel(s.Then, sought)
		otherwise, second := p.searchForLabel(s.Else, sought)
		return &schema.If{Pos: s.Pos, Cond: test(s.Cond, first), Then: then, Else: otherwise}, first.then(second)
	case *schema.Loop:
		body, in := p.searchForLabel(s.Body, sought)
		return &schema.Loop{Pos: s.Pos, Cond: test(s.Cond, in), Body: body, BodyFirst: s.BodyFirst}, in
	}
	return &schema.If{Pos: pos, Cond: sought.x, Else: s}, labelRange{}
}
