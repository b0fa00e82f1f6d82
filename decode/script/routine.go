package script

import "bdec/schema"

// A Func computes a number in a Routine.
type Func func() uint64

// A Linker compiles a call of a library, and may have its operands compiled.
type Linker func(call *schema.Call, operand func(schema.Expr) Func) Func

// A Routine is a program that has no files, and acts through its calls alone. It
// can run any number of times, on one thread.
type Routine struct{ m *Machine }

// NewRoutine compiles a checked program.
func NewRoutine(source *schema.Program, maxSteps uint64, link Linker) *Routine {
	r, p := &Routine{}, &Program{opts: Options{MaxSteps: maxSteps}, link: link}
	p.operand = func(e schema.Expr) Func {
		if c, ok := e.(*schema.Const); ok {
			return func() uint64 { return c.Value }
		}
		x := compiler{Program: p}.number(e)
		return func() uint64 { return x(r.m, r.m.top) }
	}
	r.m = p.compile(source).NewMachine(nil)
	return r
}

// Run starts with all variables at zero.
func (r *Routine) Run() Ending {
	clear(r.m.top.slots)
	r.m.idle = 0
	return r.m.Run()
}

// Progress has the steps so far no longer count against the limit.
func (r *Routine) Progress() { r.m.idle = 0 }

// Abort ends the run from inside a call.
func (r *Routine) Abort() { must(false) }
