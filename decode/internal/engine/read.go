package engine

import (
	"bdec/decode/internal/analysis"
	"bdec/decode/internal/fault"
	"bdec/decode/internal/reader"
	"bdec/decode/internal/reads"
	"bdec/internal/record"
	"bdec/schema"
)

// A read is a reads.Read with its arguments compiled.
type read struct {
	*reads.Read
	args []Expr
}

func (c exprCompiler) read(x *schema.Read, e analysis.Env) Expr {
	r := &read{Read: reads.New(x, e)}
	for _, a := range x.Args {
		r.args = append(r.args, c.compile(a, e))
	}
	value := r.evaluate
	switch revised := c.Options.Revisable && r.IsChecksum(); {
	case analysis.IsConstantRead(x) && c.layouts != nil:
		value = c.layouts.readOnce(r)
		if revised {
			value = r.afresh
		}
	case revised:
		value = r.announced
	}
	otherwise := c.compile(x.Default, e)
	if otherwise == nil {
		return value
	}
	return func(m *Machine, here uint64) uint64 {
		if m.Failed {
			return 0
		}
		v := value(m, here)
		if !m.Failed || !m.Fault.Missing {
			return v
		}
		m.Failed = false
		return otherwise(m, here)
	}
}

// ConstantRead compiles a read whose operands are constants, for a schema that is still loading.
func ConstantRead(a *analysis.Analysis, x *schema.Read) Expr {
	return exprCompiler{Analysis: a}.read(x, analysis.Env{})
}

func (r *read) evaluate(m *Machine, here uint64) uint64 {
	var a reads.Args
	for i, arg := range r.args {
		a[i] = arg(m, here)
	}
	if m.Failed {
		m.Fault.Missing = false // this read's default is not for its operands
		return 0
	}
	return r.Apply(&m.Reader, &a)
}

// A constantRead is the outcome of a read at a constant address.
type constantRead struct {
	value uint64
	fault *fault.Fault // or nil
}

// readOnce has a constant read made before the first record, so that a pipe need not be kept for it.
func (c *Compiler) readOnce(r *read) Expr {
	index := len(c.program.constantReads)
	c.program.constantReads = append(c.program.constantReads, r)
	return func(m *Machine, here uint64) uint64 {
		if !m.IsSequential() {
			return r.evaluate(m, here)
		}
		made := &m.constants[index]
		if f := made.fault; f != nil && !m.Failed {
			m.Fail(fault.BadData, f.Place, f.Format, f.Args...)
			m.Fault.Missing = f.Missing
		}
		return made.value
	}
}

func (m *Machine) readConstants() bool {
	for _, r := range m.Program.constantReads {
		made := constantRead{value: r.evaluate(m, m.Pos)}
		if m.Failed {
			if !m.Fault.Kind.IsInData() {
				return false
			}
			made.fault = new(m.Fault)
			m.Failed, m.Fault = false, fault.Fault{}
		}
		m.constants = append(m.constants, made)
	}
	return true
}

// afresh lets a checksum at a constant address see a reviser's changes, instead of keeping
// its value from before the first record.
func (r *read) afresh(m *Machine, here uint64) uint64 {
	if !m.IsSequential() {
		return r.announced(m, here)
	}
	sequential := m.In
	m.In, m.Random = reader.Buffer{Base: sequential.Base}, true
	v := r.announced(m, here)
	m.In, m.Random = sequential, false
	return v
}

// announced tells the reviser the range of a checksum outside the records.
func (r *read) announced(m *Machine, here uint64) uint64 {
	v := r.evaluate(m, here)
	if !m.Failed && !m.isInRecord() {
		from, size := r.args[0](m, here), r.args[1](m, here)
		if r.IsTotal() {
			size *= r.args[2](m, here)
		}
		m.Job.Reviser.Summed(from, from+size)
	}
	return v
}

func (m *Machine) isInRecord() bool { return m.Record.Number != record.NoRecord || m.Record.Document }
