package ecu

import (
	"fmt"
	"slices"

	"bdec/schema"
)

// A replay matches traffic to jobs.
type replay struct {
	*session
	t           *traffic
	candidates  []*routine
	indexed     *store // the shared data that t.starts holds for
	dependent   bool   // some first request may depend on it
	best        []*trial
	trials      []*trial
	unexplained uint64
	stranger    string // the first unexplained request
	shown       bool   // some job has taken the chosen job's first request
	ran, ended  bool   // the chosen job has run; the last job has, and nothing since
}

// A trial is a run whose exchanges and effects count only if no other explains more.
type trial struct {
	Outcome
	routine *routine
	state   state
	took    []*exchange
}

func (s *session) replay(t *traffic) {
	r := &replay{session: s, t: t}
	s.link = t
	// No frame is read before the first job has said how.
	if s.chosen == nil && !t.in.again && !t.in.have(1) {
		r.explainNoMatch()
		return
	}
	// Those that need no arguments come first, and the automatic ones last.
	for _, j := range slices.Concat(s.Jobs, []*schema.Job{s.d.Job(schema.FirstJob), s.d.Job(schema.LastJob)}) {
		if j != nil && !slices.Contains(r.candidates, s.routines[j]) {
			r.candidates = append(r.candidates, s.routines[j])
		}
	}
	if !r.start() {
		return
	}
	if j := s.routines[s.chosen]; j != nil && j.silent && !isAutomatic(s.chosen) && !r.try([]*routine{j}, nil) {
		return
	}
	for e := t.first(); e != nil; e = t.first() {
		if !r.explain(e) {
			return
		}
	}
	if t.in.broken || !r.ended && !r.automatic(schema.LastJob) {
		return
	}
	r.explainNoMatch()
	if r.unexplained > 0 && s.chosen == nil {
		r.countUnexplained()
	}
}

func (r *replay) countUnexplained() {
	text := fmt.Sprintf("no job explains %d of the exchanges", r.unexplained)
	if !r.opts.Unexplained {
		text += "; --all prints them"
	}
	if r.fields == nil && slices.ContainsFunc(r.Jobs, r.needsArguments) {
		text += "; a job with arguments needs --job-args"
	}
	r.warnf(nil, "%s", text)
}

func (r *replay) automatic(name string) bool {
	j := r.d.Job(name)
	return j == nil || r.try([]*routine{r.routines[j]}, nil)
}

// index finds each job's first request.
func (r *replay) index(atStart bool) {
	r.t.starts, r.indexed = map[string][]*routine{}, r.shared
	framings := map[framing]bool{}
	for _, j := range r.candidates {
		if atStart || j.dependent {
			fault := r.probe(j)
			if atStart && fault != nil && r.chosen == nil && !r.needsArguments(j.Job) && !isAutomatic(j.Job) {
				fault.Text = "no exchange can be matched to " + fault.Text
				fault.Warning = true
				r.host.Report(*fault)
			}
		}
		r.dependent = r.dependent || j.dependent
		if !j.silent {
			r.t.starts[string(j.request)] = append(r.t.starts[string(j.request)], j)
			framings[j.framing], r.t.expected = true, j.framing
		}
	}
	if len(framings) > 1 {
		r.t.expected = anyFraming
	}
}

// startingWith returns the jobs whose first request is the exchange's, with or without a checksum.
func (r *replay) startingWith(e *exchange) []*routine {
	jobs := r.t.starts[string(e.request)]
	if n := len(e.request); jobs == nil && n > 1 {
		return r.t.starts[string(e.request[:n-1])]
	}
	return jobs
}

// explain deals with the first exchange, and reports whether to go on.
func (r *replay) explain(e *exchange) bool {
	if r.dependent && r.indexed != r.shared {
		r.index(false)
	}
	jobs := r.startingWith(e)
	if e.lent {
		jobs = withoutAutomatic(jobs)
	}
	for _, named := range e.named {
		if i := slices.Index(jobs, named); i >= 0 {
			jobs = jobs[i : i+1]
		}
	}
	if len(jobs) > 0 {
		if r.renew && !slices.Contains(jobs, r.routines[r.d.Job(schema.FirstJob)]) {
			ok := r.automatic(schema.FirstJob)
			r.renew = false // even if that job asks for itself
			return ok
		}
		if !r.try(jobs, e) {
			return false
		}
	}
	return e.taken == explained || r.passOver(e)
}

// rank orders trials: those that the recording agrees with, by the exchanges that
// they explain, and then by how little else they assume.
func (r *replay) rank(t *trial) []int {
	not := func(b bool) int { return int(schema.Truth(!b)) }
	return []int{not(t.strayed), len(t.took), not(isAutomatic(t.Job) && t.Job != r.chosen), not(r.needsArguments(t.Job))}
}

// try runs jobs that may begin with an exchange, or one that runs regardless if
// that is nil. All count that explain as much as any: they read the same reply.
func (r *replay) try(jobs []*routine, first *exchange) bool {
	r.compare(jobs, first)
	for _, t := range r.best {
		if !r.accept(t, first == nil) {
			return false
		}
	}
	return true
}

// compare puts the best trials of the jobs in r.best.
func (r *replay) compare(jobs []*routine, first *exchange) {
	before := r.state
	r.best = r.best[:0]
	for i, j := range jobs {
		if i == len(r.trials) {
			r.trials = append(r.trials, new(trial))
		}
		t := r.trials[i]
		r.t.begin()
		r.state = before
		r.runJob(j, &t.Outcome)
		t.routine = j
		t.state = r.state
		t.took = append(t.took[:0], r.t.took...)
		if first != nil && (len(t.took) == 0 || t.took[0] != first || first.lent && t.strayed) {
			continue
		}
		order := 1
		if len(r.best) > 0 {
			order = slices.Compare(r.rank(t), r.rank(r.best[0]))
		}
		if order > 0 {
			r.best = r.best[:0]
		}
		if order > 0 || order == 0 && slices.Equal(t.took, r.best[0].took) {
			r.best = append(r.best, t)
		}
	}
	r.state = before
}

func (r *replay) accept(t *trial, regardless bool) bool {
	if t.failed && t.cutShort && r.t.in.broken {
		return false
	}
	for _, e := range t.took {
		e.taken = explained
		if r.chosen != nil && !r.ran && e.sends(r.routines[r.chosen].request) {
			r.shown = true
		}
	}
	r.state = t.state
	r.ran = r.ran || t.Job == r.chosen
	r.ended = t.Job == r.last
	// A recording may well start after the first job, and stop before the last.
	if regardless && isAutomatic(t.Job) && t.Job != r.chosen && len(t.took) == 0 && t.strayed {
		if t.failed && t.Job != r.last && r.t.first() != nil {
			r.warnf(nil, "the recording does not start with the request of %s, so that has not run to its end", t.Job.Name)
		}
		return true
	}
	return r.conclude(&t.Outcome)
}

// passOver deals with an exchange that no job has.
func (r *replay) passOver(e *exchange) bool {
	for r.t.open == e && r.t.read() {
		continue
	}
	e.taken = explained
	if e.lent {
		return true
	}
	if r.unexplained == 0 {
		r.stranger = spell(e.request)
	}
	r.unexplained++
	if r.chosen != nil {
		return true
	}
	f := e.framing
	if shape := f.shape(e.request); shape.size(e.request) == len(e.request) && len(e.request) > 0 {
		r.verify(e, "request", shape, e.request)
	}
	for i := range e.ends {
		for frame, rest := []byte(nil), e.part(i); rest != nil; {
			frame, rest = f.next(rest)
			r.verify(e, "reply", f.shape(frame), frame)
		}
	}
	return !r.opts.Unexplained || r.host.Unexplained(e.Place, e.request, e.reply)
}

func (r *replay) verify(e *exchange, what string, f framing, frame []byte) {
	if fault := f.fault(frame); fault != "" {
		r.host.Report(Problem{At: new(e.Place), Text: fmt.Sprintf("the %s %s %s", what, spell(frame), fault)})
	}
}
