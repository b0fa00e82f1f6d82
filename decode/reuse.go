package decode

// A Workspace carries one thread's traces, templates and buffers from a job to the
// next, for whom making them anew would take longer than a small file does. The jobs
// must have the same Output.
type Workspace struct {
	plan    *Plan // nil if it is empty
	jobs    int
	job     *Job // the current one
	encoder Encoder
	traces  traces
	buf     []byte
	tape    Tape
}

// A workspace is emptied after so many jobs, since an encoder may keep something for each.
const workspaceJobs = 256

// IsEmpty reports whether the next job is free to have another Output.
func (w *Workspace) IsEmpty() bool { return w.plan == nil }

type workspaceWriter struct{ *Workspace }

func (w workspaceWriter) Write(p []byte) (int, error) { return w.job.Writer.Write(p) }

// reusable reports whether a job's nodes owe nothing to its input but their layout.
func (p *Plan) reusable() bool {
	return p.program == nil && p.Mode != Made && p.Schema.Tags == nil && !p.opts.Meta
}

// equip gives the machine its encoder, and what else the last job has left.
func (m *machine) equip() {
	w := m.job.Workspace
	if m.report = m.job.Report; w == nil || !m.plan.reusable() {
		m.encoder = m.job.Output.NewEncoder(m.job.Writer, m.report)
		return
	}
	if w.plan != m.plan {
		*w = Workspace{plan: m.plan}
		w.encoder = m.job.Output.NewEncoder(workspaceWriter{w}, func(n Note) { w.job.Report(n) })
	}
	w.job, m.encoder, m.traces, m.buf, m.tape = &m.job, w.encoder, w.traces, w.buf, w.tape
}

// handOn leaves them for the next job, unless this one has ended badly or used up its traces.
func (m *machine) handOn() {
	w := m.job.Workspace
	if w == nil || w.IsEmpty() {
		return
	}
	if w.jobs++; w.jobs == workspaceJobs || m.failed || m.workers != nil || m.handover != nil || m.traces.spent > traceBudget/2 {
		w.plan = nil
		return
	}
	m.tape.reset()
	w.traces, w.buf, w.tape = m.traces, trimmed(m.buf), m.tape
}
