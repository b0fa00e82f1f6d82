package best2

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"bdec/internal/diag"
	"bdec/schema"
)

// A job may name these, so that the others in its file still run, but fails if it gets to one.
var (
	fileFunctions     = strings.Fields("fopen fclose fread freadln fseek fseekln ftell ftellln")
	hardwareFunctions = strings.Fields("ifvers ifreset ifboot ifrawmode ifrequeststate " +
		"ifgetport ifsetport ifloopt ifsireset set_program_voltage")
)

func (p *parser) refusal(pos schema.Pos, format string, args ...any) schema.Expr {
	reason := &schema.Literal{Pos: pos, Bytes: fmt.Sprintf(format, args...)}
	p.job.Refusals = append(p.job.Refusals, reason)
	return call(pos, "(refuse)", reason)
}

// call = name "(" [ assignment { "," assignment } ] ")"
func (p *parser) call(name token) *value {
	if name.is("for") {
		p.fail(name.pos, "there is no for statement; use while")
	}
	var args []*value
	p.expect("(")
	for !p.accept(")") {
		if args != nil {
			p.expect(",")
		}
		args = append(args, p.assignment())
	}
	pos := p.since(name.pos)
	signature, known := schema.Library[name.text]
	if strings.HasPrefix(name.text, "shdata") && len(args) == 1 {
		args = slices.Insert(args, 0, p.literal(pos, ""))
	}
	switch {
	case p.job == nil:
		return p.fault(pos, "only a job can call a function")
	case slices.Contains(fileFunctions, name.text):
		return number(p.refusal(pos, "%s is refused: a job cannot open files", name.text), long)
	case slices.Contains(hardwareFunctions, name.text):
		return number(p.refusal(pos, "%s needs the hardware, and there is only a recording", name.text), long)
	case !known && p.siteLibrary(name.text) != "":
		library := p.siteLibrary(name.text)
		return number(p.refusal(pos, "%s is BEST/1 assembly in %s, which bdec cannot run", name.text, library), long)
	case !known:
		return p.fault(name.pos, "unknown function %q%s", name.text, diag.DidYouMean(name.text, maps.Keys(schema.Library)))
	case len(args) != len(signature):
		return p.fault(pos, "%s takes %s, and has %d here", name.text, describe(signature), len(args))
	}
	return p.passArguments(&schema.Call{Pos: pos, Name: name.text}, signature, args)
}

func describe(signature string) string {
	var kinds []string
	for _, c := range strings.ToLower(signature) {
		kinds = append(kinds, map[rune]string{'n': "integer", 'a': "array", 'r': "real", 'u': "real"}[c])
	}
	switch len(kinds) {
	case 0:
		return "no arguments"
	case 1:
		return "1 argument (" + kinds[0] + ")"
	}
	return fmt.Sprintf("%d arguments (%s)", len(kinds), strings.Join(kinds, ", "))
}

// listTypes has the functions whose lists are not of bytes.
var listTypes = map[string]schema.Scalar{"set_communication_pars": long, "set_answer_length": {Bits: 16}}

func (p *parser) passArguments(c *schema.Call, signature string, args []*value) *value {
	var set, changed *value
	for i, v := range args {
		switch letter := signature[i]; {
		case letter <= 'Z' && !p.checkWritable(v):
			return bad(c.Pos)
		case letter == 'A':
			changed = v
			c.Args = append(c.Args, p.array(v, aByte))
		case letter == 'a':
			t, special := listTypes[c.Name]
			if !special {
				t = aByte
			}
			c.Args = append(c.Args, p.array(v, t))
		case letter == 'n':
			c.Args = append(c.Args, p.storable(v, long))
		case letter == 'r':
			c.Args = append(c.Args, p.real(v))
		case letter == 'N' && v.kind != anInteger:
			return p.fault(v.pos, "%s sets an integer variable", c.Name)
		case letter != 'N' && v.kind != aReal:
			return p.fault(v.pos, "%s sets a real variable", c.Name)
		case letter == 'U':
			set = v
			c.Args = append(c.Args, v.x)
		default:
			set = v
		}
	}
	p.prepareFor(c)
	v := number(c, long)
	switch {
	case set != nil && set.kind == aReal:
		v.x = after(effect(p.set(set, c)), constant(c.Pos, 1))
	case set != nil:
		v.x = after(effect(p.set(set, convert(v, set.t))), constant(c.Pos, 1))
	case changed != nil && changed.publish != nil:
		first, kept := p.storeInTemporary(v)
		v.x = after(sequence(c.Pos, first, changed.publish), kept.x)
	}
	return v
}

// prepareFor does now what a call needs done before any job runs.
func (p *parser) prepareFor(c *schema.Call) {
	if strings.HasPrefix(c.Name, "var_result_") {
		p.declareComputedResult(c.Name, c.Args[0])
	} else if c.Name == "tabsetext" {
		if file, ok := literalText(c.Args[0]); ok && file != "" {
			d := p.loadOther(c.Args[0].Position(), file, "this will fail with BIP-0010")
			if d != nil && !slices.Contains(p.description.Others, d) {
				p.description.Others = append(p.description.Others, d)
			}
		}
	}
}
