package ecu

// This file says why a run has given no result.

import (
	"slices"

	"bdec/schema"
)

// A watchedHost notes whether a run has given the user anything to go on.
type watchedHost struct {
	Host
	gaveOutput bool        // there was a result or an error, or the host has ended the run
	firstEmpty *schema.Job // the first that has run and given no result, or nil
}

func (h *watchedHost) Load(offset, n uint64) ([]byte, bool) {
	data, ok := h.Host.Load(offset, n)
	h.gaveOutput = h.gaveOutput || !ok
	return data, ok
}

func (h *watchedHost) Results(o *Outcome) bool {
	if len(o.Sets) == 0 && h.firstEmpty == nil {
		h.firstEmpty = o.Job
	}
	ok := h.Host.Results(o)
	h.gaveOutput = h.gaveOutput || !ok || len(o.Sets) > 0
	return ok
}

func (h *watchedHost) Unexplained(at Place, request, reply []byte) bool {
	ok := h.Host.Unexplained(at, request, reply)
	h.gaveOutput = h.gaveOutput || !ok
	return ok
}

func (h *watchedHost) Report(p Problem) {
	h.gaveOutput = h.gaveOutput || !p.Warning
	h.Host.Report(p)
}

// explainSilence gives the reasons that hold for any kind of recording.
func (s *session) explainSilence() {
	switch j := s.host.firstEmpty; {
	case s.host.gaveOutput:
	case len(s.Jobs) == 0:
		s.warnf(nil, "there is no result: the description has no jobs but %s or %s, which are printed only with --job",
			schema.FirstJob, schema.LastJob)
	case j == nil:
	case len(j.Results) == 0 && !j.Improvises:
		s.warnf(&j.Pos, "there is no result: %s has run, but declares none", j.Name)
	case len(s.wanted) > 0:
		s.warnf(&j.Pos, "there is no result: %s has run, but has assigned none; --results may have turned them off", j.Name)
	default:
		s.warnf(&j.Pos, "there is no result: %s has run, but has assigned none", j.Name)
	}
}

// explainNoMatch says why no job has run on traffic, if that is so.
func (r *replay) explainNoMatch() {
	sends := func(j *schema.Job) bool { return !r.routines[j].sendsNothing }
	switch j := r.routines[r.chosen]; {
	case j != nil && r.ran:
	case j != nil && r.shown:
		r.warnf(nil, "%s has not run: the recording shows its first request, %s, only as a part of %s or %s",
			j.Name, hexText(j.request), schema.FirstJob, schema.LastJob)
	case j != nil:
		r.warnf(nil, "%s has not run: the recording never shows its first request, %s", j.Name, hexText(j.request))
	case r.host.gaveOutput || r.host.firstEmpty != nil || len(r.Jobs) == 0:
	case !r.traffic.hasExchanges:
		r.warnf(nil, "no job has run: the recording has no exchanges")
	case !slices.ContainsFunc(r.Jobs, sends):
		r.warnf(nil, "no job has run: none sends a request, and such a job runs only with --job")
	case r.unexplained == 0:
		r.warnf(nil, "no job has run: the recording has only the exchanges of %s or %s", schema.FirstJob, schema.LastJob)
	default:
		example := r.routines[r.Jobs[slices.IndexFunc(r.Jobs, sends)]]
		r.warnf(nil, "no job has run: none starts with a request of the recording, such as %s; %s starts with %s",
			r.firstUnexplained, example.Name, hexText(example.request))
	}
}
