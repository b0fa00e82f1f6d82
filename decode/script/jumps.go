package script

import "bdec/schema"

// Jumps returns why a program needs random access to the input, and where; or "".
func Jumps(p *schema.Program) (why string, pos schema.Pos) {
	j := jumps{inputs: map[*schema.Field]bool{}}
	for _, code := range allCode(p) {
		schema.Walk(code, func(x schema.Expr) {
			if l, ok := x.(*schema.Load); ok && l.Input {
				j.inputs[l.File] = true
			}
		})
	}
	j.visit(p.Body, once)
	for _, code := range fieldCode(p) {
		j.visit(code, repeatedly)
	}
	return j.why, j.pos
}

// jumps looks for the first reason, in the order of the program's text.
type jumps struct {
	inputs       map[*schema.Field]bool // the files that are the input
	loaded, read bool                   // the input has been, so far
	why          string
	pos          schema.Pos
}

func (j *jumps) note(happens bool, why string, e schema.Expr) {
	if happens && j.why == "" {
		j.why, j.pos = why, e.Position()
	}
}

func (j *jumps) isInput(e schema.Expr) bool {
	v, ok := e.(*schema.Variable)
	return ok && j.inputs[v.Field]
}

// A frequency says how often some code may run.
type frequency uint8

const (
	once frequency = iota
	repeatedly
)

func (j *jumps) visit(e schema.Expr, runs frequency) {
	const twice = "the input is read from its start again"
	switch e := e.(type) {
	case *schema.Loop:
		runs = repeatedly
	case *schema.Load:
		j.note(e.Input && (j.loaded || runs == repeatedly), twice, e)
		j.loaded = j.loaded || e.Input
	case *schema.Measure:
		j.note(j.isInput(e.Of) && e.What <= schema.ByteSize, "the program asks for the input's size", e)
	case *schema.Print:
		j.note(j.isInput(e.X), "the program copies the input", e)
	case *schema.Assign:
		to, seeks := e.To.(*schema.Measure)
		seeksInput := seeks && (to.Of == nil || j.isInput(to.Of))
		j.note(seeksInput && !isForward(to, e.From), "the program sets its position in the input", e)
		j.note(j.isInput(e.To) && e.Mode == schema.Push, "the program writes into the input", e)
		if j.isInput(e.From) {
			j.note(e.Mode == schema.Replace && (j.read || runs == repeatedly), twice, e)
			j.read = true
		}
	}
	for _, part := range schema.Parts(e) {
		j.visit(part, runs)
	}
}

// isForward recognises $f = $f + n, where n is not negative.
func isForward(to *schema.Measure, from schema.Expr) bool {
	// The front end makes a plain sum only of such numbers.
	sum, ok := from.(*schema.Binary)
	if !ok || sum.Op != schema.Add {
		return false
	}
	at, ok := sum.X.(*schema.Measure)
	return ok && at.What == to.What && (to.Of == nil || schema.Base(at.Of).Field == schema.Base(to.Of).Field)
}
