package edit

import (
	"fmt"
	"io"
	"math"

	"bdec/decode"
)

// mostTrials bounds how often an input is decoded anew to see what a change does to later records.
const mostTrials = 16

// A laterGuard refuses a change after which later records would start elsewhere.
type laterGuard struct {
	plan    *decode.Plan
	job     decode.Job
	impacts impacts
	trials  int
}

func newLaterGuard(p *decode.Plan, job decode.Job) *laterGuard {
	return &laterGuard{plan: p, job: job, impacts: impactsOf(p)}
}

// check looks at the changes in a record. It returns a warning if later records read them and stay where they are.
func (g *laterGuard) check(keptChanged []string, record *partList, c *changer) (warning string, err error) {
	name, worst := g.worstImpact(keptChanged, record, c.edits)
	switch worst {
	case noImpact:
		return "", nil
	case movesRecords:
		before, after, ok := g.try(c)
		if !ok {
			return "", needsEncode("where later records start may depend on %q, and that cannot be checked here", name)
		}
		if before != after {
			return "", needsEncode("the change of %q would move later records, or alter their size", name)
		}
	}
	return fmt.Sprintf("later records read %q, so the change may give their bytes another meaning", name), nil
}

// worstImpact returns the changed value that can do the most to later records.
func (g *laterGuard) worstImpact(keptChanged []string, record *partList, edits []edit) (name string, worst impact) {
	for _, kept := range keptChanged {
		if own := g.impacts.kept[kept]; own > worst {
			name, worst = kept, own
		}
	}
	if record.number != decode.HeaderRecord {
		return name, worst
	}
	for _, outer := range edits {
		for _, e := range append([]edit{outer}, outer.inside...) {
			if e.part == noPart {
				continue
			}
			f := record.parts[e.part].node.Field
			if own := g.impacts.fields[f]; own > worst {
				name, worst = f.Name, own
			}
		}
	}
	return name, worst
}

// try sums up where all the records end, without the current one's changes and with them.
// Only the changes that are not yet copied are at hand, and those before have moved nothing.
func (g *laterGuard) try(c *changer) (before, after uint64, ok bool) {
	g.trials++
	if g.trials > mostTrials {
		return 0, 0, false
	}
	without, with := g.decodeAll(c.overlayOld), g.decodeAll(c.patch.overlay)
	return without.ends, with.ends, !without.failed && !with.failed
}

func (g *laterGuard) decodeAll(overlay func([]byte, uint64)) *trial {
	t := &trial{overlay: overlay}
	job := t.job(g.job, decode.Discard{})
	job.Skip = 0
	job.Limit = math.MaxUint64
	g.plan.Decode(job)
	return t
}

// A trial is the decode.Reviser of a further decoding, which changes nothing and leaves the input open.
type trial struct {
	overlay func([]byte, uint64) // or nil
	ends    uint64               // a hash of where the records end
	failed  bool                 // the input could not be read
}

// job returns one like the edit's own, of which the user sees nothing.
func (t *trial) job(job decode.Job, out decode.Output) decode.Job {
	job.Output = out
	job.Writer = io.Discard
	job.Reviser = t
	job.Report = t.note
	job.Count = nil
	job.Threads = 1
	return job
}

func (t *trial) Overlay(b []byte, addr uint64) {
	if t.overlay != nil {
		t.overlay(b, addr)
	}
}

func (t *trial) Again(addr uint64) (from, to uint64, again bool) {
	t.ends = mix(t.ends, addr)
	return 0, 0, false
}

func (*trial) Mend(*decode.Node, uint64, uint64, bool) bool { return false }

func (*trial) Summed(uint64, uint64) {}

func (t *trial) note(n decode.Note) {
	if n.Kind == decode.ReadFailure {
		t.failed = true
	}
	if n.Ends {
		t.ends = mix(t.ends, n.Offset)
	}
}
