package ecu

import (
	"slices"
)

// start runs the first job, finds the others' first requests, and reports whether to go on.
//
// A recording need not have the first job's exchanges. So if another job starts
// with one of its requests, such an exchange may be either's, and counts for both.
func (r *replay) start() bool {
	if r.first == nil {
		r.probeAll()
		return true
	}
	r.runTrials([]*routine{r.routines[r.first]}, nil)
	t := r.best[0]
	r.carriedState = t.state
	r.probeAll()
	if t.offRecording && t.Job != r.chosen && len(t.took) > 0 && r.mayStartAnotherJob(t.took[0], t.took) {
		r.warnf(nil, "the recording does not have all the requests of %s, so that has not run to its end", t.Job.Name)
		return true
	}
	lend := slices.ContainsFunc(t.took, func(e *exchange) bool { return r.mayStartAnotherJob(e, t.took) })
	if !r.accept(t, nil) {
		return false
	}
	if lend {
		for _, e := range t.took {
			e.explained = false
			e.sharedWithFirst = true
		}
	}
	return true
}

// mayStartAnotherJob reports whether one of the exchanges that the first job took may be
// the start of another job. It is not if that job's own comes next, or if the
// trace says that a different one is running.
func (r *replay) mayStartAnotherJob(e *exchange, took []*exchange) bool {
	jobs := withoutAutomatic(r.startingWith(e))
	running := e.named[runningJob]
	if len(jobs) == 0 || running != nil && !slices.Contains(jobs, running) {
		return false
	}
	next := r.traffic.at(slices.Index(r.traffic.queue, took[len(took)-1]) + 1)
	return next == nil || !next.sends(jobs[0].request)
}

func withoutAutomatic(jobs []*routine) []*routine {
	return slices.DeleteFunc(slices.Clone(jobs), func(j *routine) bool { return isAutomatic(j.Job) })
}
