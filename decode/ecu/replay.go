package ecu

import (
	"cmp"
	"fmt"
	"slices"

	"bdec/schema"
)

// A replay matches traffic to jobs.
type replay struct {
	*session
	traffic          *traffic
	candidates       []*routine
	indexed          *store   // the shared data with which t.starts was made
	anyReadsShared   bool     // some job's first request may depend on the shared data
	best             []*trial // the winners of the latest comparison
	trials           []*trial // kept to be used again
	unexplained      uint64   // how many exchanges no job has taken
	firstUnexplained string   // the first of their requests, as a message shows it
	shown            bool     // some job has taken the chosen job's first request
	ran              bool     // the chosen job has run
	ended            bool     // the latest job to run was the one that ends a session
}

// A trial is a run whose exchanges and effects count only if no other explains more.
type trial struct {
	Outcome
	state carriedState
	took  []*exchange
}

func (s *session) replay(t *traffic) {
	r := &replay{session: s, traffic: t}
	s.link = t
	// No frame is read before the first job has said how.
	if s.chosen == nil && !t.in.again && !t.in.have(1) {
		r.explainNoMatch()
		return
	}
	// Those that need no arguments come first, and the automatic ones last.
	for _, j := range slices.Concat(s.Jobs, []*schema.Job{s.first, s.last}) {
		if j != nil && !slices.Contains(r.candidates, s.routines[j]) {
			r.candidates = append(r.candidates, s.routines[j])
		}
	}
	if !r.start() {
		return
	}
	if j := s.routines[s.chosen]; j != nil && j.sendsNothing && !isAutomatic(s.chosen) && !r.try([]*routine{j}, nil) {
		return
	}
	for e := t.first(); e != nil; e = t.first() {
		if !r.explain(e) {
			return
		}
	}
	if t.in.broken || !r.ended && !r.runAutomatic(schema.LastJob) {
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
	if r.arguments == nil && slices.ContainsFunc(r.Jobs, r.needsArguments) {
		text += "; a job with arguments needs --job-args"
	}
	r.warnf(nil, "%s", text)
}

func (r *replay) runAutomatic(name string) bool {
	j := r.description.Job(name)
	return j == nil || r.try([]*routine{r.routines[j]}, nil)
}

// probeAll finds each job's first request, and warns of the jobs that fail before theirs.
func (r *replay) probeAll() {
	for _, j := range r.candidates {
		fault := r.probe(j)
		if fault != nil && r.chosen == nil && !r.needsArguments(j.Job) && !isAutomatic(j.Job) {
			fault.Text = "no exchange can be matched to " + fault.Text
			fault.Warning = true
			r.host.Report(*fault)
		}
	}
	r.index()
}

// probeAgain finds the first requests that a change of the shared data may have changed.
func (r *replay) probeAgain() {
	for _, j := range r.candidates {
		if j.readsShared {
			r.probe(j)
		}
	}
	r.index()
}

// index lists the jobs by their first requests.
func (r *replay) index() {
	r.traffic.starts = map[string][]*routine{}
	r.indexed = r.shared
	framings := map[framing]bool{}
	for _, j := range r.candidates {
		r.anyReadsShared = r.anyReadsShared || j.readsShared
		if !j.sendsNothing {
			r.traffic.starts[string(j.request)] = append(r.traffic.starts[string(j.request)], j)
			framings[j.framing], r.traffic.expected = true, j.framing
		}
	}
	if len(framings) > 1 {
		r.traffic.expected = anyFraming
	}
}

// startingWith returns the jobs whose first request is the exchange's, with or without a checksum.
func (r *replay) startingWith(e *exchange) []*routine {
	jobs := r.traffic.starts[string(e.request)]
	if n := len(e.request); jobs == nil && n > 1 {
		return r.traffic.starts[string(e.request[:n-1])]
	}
	return jobs
}

// explain deals with the first exchange, and reports whether to go on.
func (r *replay) explain(e *exchange) bool {
	if r.anyReadsShared && r.indexed != r.shared {
		r.probeAgain()
	}
	jobs := r.startingWith(e)
	if e.sharedWithFirst {
		jobs = withoutAutomatic(jobs)
	}
	for _, named := range e.named {
		if i := slices.Index(jobs, named); i >= 0 {
			jobs = jobs[i : i+1]
		}
	}
	if len(jobs) > 0 {
		if r.reinitialise && !slices.Contains(jobs, r.routines[r.description.Job(schema.FirstJob)]) {
			ok := r.runAutomatic(schema.FirstJob)
			r.reinitialise = false // even if that job asks for itself
			return ok
		}
		if !r.try(jobs, e) {
			return false
		}
	}
	return e.explained || r.skipUnexplained(e)
}

// compareTrials is above 0 if a is the better trial. The better is the one that the recording agrees
// with, then the one that explains more exchanges, and then the one that assumes less.
func (r *replay) compareTrials(a, b *trial) int {
	unasked := func(t *trial) bool { return isAutomatic(t.Job) && t.Job != r.chosen }
	return cmp.Or(
		preferFalse(a.offRecording, b.offRecording),
		cmp.Compare(len(a.took), len(b.took)),
		preferFalse(unasked(a), unasked(b)),
		preferFalse(r.needsArguments(a.Job), r.needsArguments(b.Job)),
	)
}

// preferFalse is cmp.Compare for an order in which false is the greater.
func preferFalse(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return 1
	}
	return -1
}

// try runs jobs that may begin with an exchange, or one that runs regardless if
// that is nil. All count that explain as much as any: they read the same reply.
func (r *replay) try(jobs []*routine, first *exchange) bool {
	r.runTrials(jobs, first)
	for _, t := range r.best {
		if !r.accept(t, first) {
			return false
		}
	}
	return true
}

// runTrials puts the best trials of the jobs in r.best.
func (r *replay) runTrials(jobs []*routine, first *exchange) {
	before := r.carriedState
	r.best = r.best[:0]
	for i, j := range jobs {
		if i == len(r.trials) {
			r.trials = append(r.trials, new(trial))
		}
		t := r.trials[i]
		r.traffic.begin()
		r.carriedState = before
		r.runJob(j, &t.Outcome)
		t.state = r.carriedState
		t.took = append(t.took[:0], r.traffic.took...)
		if first != nil && (len(t.took) == 0 || t.took[0] != first || first.sharedWithFirst && t.offRecording) {
			continue
		}
		order := 1
		if len(r.best) > 0 {
			order = r.compareTrials(t, r.best[0])
		}
		if order > 0 {
			r.best = r.best[:0]
		}
		if order > 0 || order == 0 && slices.Equal(t.took, r.best[0].took) {
			r.best = append(r.best, t)
		}
	}
	r.carriedState = before
}

// accept makes a trial count, and reports whether to go on. The trial was of the
// exchange first, which is nil for a job that runs whatever the recording has.
func (r *replay) accept(t *trial, first *exchange) bool {
	if t.failed && t.unanswered && r.traffic.in.broken {
		return false
	}
	for _, e := range t.took {
		e.explained = true
		if r.chosen != nil && !r.ran && e.sends(r.routines[r.chosen].request) {
			r.shown = true
		}
	}
	r.carriedState = t.state
	r.ran = r.ran || t.Job == r.chosen
	r.ended = t.Job == r.last
	// A recording may well start after the first job, and stop before the last.
	if first == nil && isAutomatic(t.Job) && t.Job != r.chosen && len(t.took) == 0 && t.offRecording {
		if t.failed && t.Job != r.last && r.traffic.first() != nil {
			r.warnf(nil, "the recording does not start with the request of %s, so that has not run to its end", t.Job.Name)
		}
		return true
	}
	return r.report(&t.Outcome)
}

// skipUnexplained deals with an exchange that no job has.
func (r *replay) skipUnexplained(e *exchange) bool {
	for r.traffic.open == e && r.traffic.read() {
		continue
	}
	e.explained = true
	if e.sharedWithFirst {
		return true
	}
	if r.unexplained == 0 {
		r.firstUnexplained = hexText(e.request)
	}
	r.unexplained++
	if r.chosen != nil {
		return true
	}
	f := e.framing
	if shape := f.byLength(e.request); shape.size(e.request) == len(e.request) && len(e.request) > 0 {
		r.verify(e, "request", shape, e.request)
	}
	for i := range e.ends {
		for frame, rest := []byte(nil), e.part(i); rest != nil; {
			frame, rest = f.next(rest)
			r.verify(e, "reply", f.byLength(frame), frame)
		}
	}
	return !r.opts.Unexplained || r.host.Unexplained(e.Place, e.request, e.reply)
}

func (r *replay) verify(e *exchange, what string, f framing, frame []byte) {
	if fault := f.fault(frame); fault != "" {
		r.host.Report(Problem{At: new(e.Place), Text: fmt.Sprintf("the %s %s %s", what, hexText(frame), fault)})
	}
}
