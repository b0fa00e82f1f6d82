package best2

import (
	"slices"
	"strings"

	"bdec/internal/diag"
	"bdec/internal/textenc"
	"bdec/schema"
)

// A jobState is what the parser knows of the job that it is in.
type jobState struct {
	job       *schema.Job // nil outside one
	scopes    []scope     // the first has the parameters and all arrays
	loops     int
	elseDepth int // how many `else` branches this statement is in
	switches  []*openSwitch
	results   map[string]int // by name, in upper case
}

var attributes = []string{"name", "comment", "argument", "result", "type", "range", "defrslt"}

// job = "job" "(" { key ":" value ";" } ")" block
func (p *parser) parseJob() {
	j := &schema.Job{Pos: p.peek().pos, In: p.description, Program: &schema.Program{Globals: &schema.Def{Body: &schema.Block{}}}}
	p.jobState = jobState{job: j, scopes: []scope{{}}, results: map[string]int{}}
	var current *schema.Parameter
	for p.expect("("); !p.accept(")"); p.expect(";") {
		current = p.attribute(current)
	}
	switch key := strings.ToUpper(j.Name); {
	case key == "":
		p.Errorf(j.Pos, "the job has no name")
	case p.jobs[key]:
		p.Errorf(j.Pos, "there is a job %q already", j.Name)
	default:
		p.jobs[key] = true
		p.description.Jobs = append(p.description.Jobs, j)
	}
	start := p.declareParameters()
	if !p.peek().is("{") {
		p.unexpected(`"{"`)
	}
	j.Program.Body = sequence(j.Pos, append(start, p.statement())...)
	p.LayoutPacked(j.Program.Globals)
}

// attribute returns the parameter that the next one may be about.
func (p *parser) attribute(current *schema.Parameter) *schema.Parameter {
	j := p.job
	key := p.next()
	switch {
	case key.kind != tName || !slices.Contains(attributes, key.text):
		hint := diag.DidYouMean(key.text, slices.Values(attributes))
		p.fail(key.pos, "expected one of %s, not %v%s", strings.Join(attributes, ", "), key, hint)
	case current == nil && slices.Index(attributes, key.text) >= slices.Index(attributes, "type"):
		p.fail(key.pos, "%s must follow an argument or a result", key.text)
	}
	p.expect(":")
	switch key.text {
	case "name":
		name := p.name()
		j.Name, j.Pos = name.text, name.pos
	case "argument", "result":
		name := p.name()
		list := &j.Results
		current = &schema.Parameter{Name: name.text, Pos: name.pos}
		if key.text == "argument" {
			list = &j.Arguments
		}
		*list = append(*list, current)
	case "comment":
		list := &j.Comments
		if current != nil {
			list = &current.Comments
		}
		*list = append(*list, p.next().text)
	case "type":
		t := p.typeName()
		current.Show = t.show
		current.Scalar = t.scalar
		current.TypeName = t.name
	case "range":
		current.Range = p.next().text
	case "defrslt":
		current.Default = p.next().text
	}
	return current
}

// declareParameters returns the statements that fetch the arguments.
func (p *parser) declareParameters() (start []schema.Stmt) {
	for i, a := range p.job.Arguments {
		v := p.declareParameter(a)
		index := constant(a.Pos, int64(i))
		v.given = call(a.Pos, "(given)", index)
		if v.kind == anArray {
			start = append(start, call(a.Pos, "(array argument)", v.x, index))
		} else {
			start = append(start, p.store(v, call(a.Pos, "(argument)", index)))
		}
	}
	for i, r := range p.job.Results {
		if first, repeated := p.results[strings.ToUpper(r.Name)]; repeated {
			p.Warnf(r.Pos, "the result %s is declared twice; the first counts", r.Name)
			p.scopes[0][r.Name] = p.scopes[0][p.job.Results[first].Name]
			continue
		}
		p.results[strings.ToUpper(r.Name)] = i
		v := p.declareParameter(r)
		index := constant(r.Pos, int64(i))
		v.wanted = call(r.Pos, "(wanted)", index)
		v.publish = call(r.Pos, "(result)", index, v.x)
		if v.kind == anArray {
			v.publish = call(r.Pos, "(array result)", index, v.x)
		}
	}
	return start
}

func (p *parser) declareParameter(a *schema.Parameter) *value {
	if a.TypeName == "" {
		p.Errorf(a.Pos, "%s has no type", a.Name)
		a.Scalar = long
	} else if _, ok := a.Read(a.Default); !ok && a.Default != "" && !a.IsArray() {
		p.Errorf(a.Pos, "the default %q is no %s", a.Default, a.TypeName)
	}
	t := typeName{show: a.Show, scalar: a.Scalar}
	var v *value
	if a.IsArray() {
		v = p.arrayVariable(a.Pos, t)
	} else {
		v = p.variable(a.Pos, t)
	}
	p.declare(p.scopes[0], a.Name, v)
	return v
}

// declareComputedResult notes a result that a call names.
func (p *parser) declareComputedResult(function string, name schema.Expr) {
	text, ok := literalText(name)
	if _, declared := p.results[strings.ToUpper(text)]; !ok || declared {
		p.job.Improvises = p.job.Improvises || !ok
		return
	}
	t := typeNames[strings.TrimPrefix(function, "var_result_")]
	p.results[strings.ToUpper(text)] = len(p.job.Results)
	result := &schema.Parameter{Name: text, Pos: name.Position(), Show: t.show, Scalar: t.scalar, TypeName: t.name}
	p.job.Results = append(p.job.Results, result)
}

// literalText returns a constant string as UTF-8.
func literalText(x schema.Expr) (text string, ok bool) {
	l, ok := x.(*schema.Literal)
	if ok {
		text, _, _ = strings.Cut(l.Bytes, "\x00")
	}
	return textenc.UTF8(text), ok
}
