//go:build promises

package promises

import (
	"regexp"
	"strings"
)

// A correction is a deliberate difference from the release, whose result was wrong.
type correction struct {
	reason string
	runs   string // a pattern for "ARGUMENTS < INPUT"
	change func(before, now outcome) bool
	edits  editKind
}

func (k correction) explains(d difference) bool {
	if k.edits != anyDifference && k.edits != d.edits {
		return false
	}
	return regexp.MustCompile(k.runs).MatchString(d.run) && k.change(withoutLineNumbers(d.before), withoutLineNumbers(d.now))
}

var bundledLine = regexp.MustCompile(`(bundled(?:>|&gt;)/\w+\.\w+):\d+`)

// withoutLineNumbers lets a bundled schema be edited, although an _error cites its lines.
func withoutLineNumbers(o outcome) outcome {
	o.stdout = bundledLine.ReplaceAllString(o.stdout, "$1")
	return o
}

var sampleCorrections = []correction{
	{
		reason: "an empty input lacks the header that its format requires",
		runs:   `-f (bmp|elf|gif|gpt|mbr|pcap|pcapng|png|rsrc|tar|wav|zip) < nothing$`,
		change: nowNonconforming,
	},
	{
		reason: "a tar archive ends in two blocks of zeros",
		runs:   `^encode -f tar `,
		change: func(before, now outcome) bool {
			return now == outcome{before.stdout + strings.Repeat("\x00", 1024), before.status}
		},
	},
}

// validAtDot finds a valid that reads at or around its own address.
var validAtDot = regexp.MustCompile(`valid "[^"]*[;,(] ?\.`)

var randomCorrections = []correction{
	{
		reason: "a valid that reads its own bytes through . is a check, and no longer drops its field",
		runs:   `^-s valid-at-dot-`,
		change: func(before, now outcome) bool {
			return now.status >= before.status && len(now.stdout) >= len(before.stdout)
		},
	},
	{
		reason: "edit sees the field of such a check too, and reports that the check fails",
		runs:   `^edit -s valid-at-dot-.* < data that now fails a check$`,
		change: func(before, now outcome) bool {
			return now.status == 1 && len(now.stdout) == len(before.stdout)
		},
	},
	{
		reason: "encode took a good record for a contradiction, where a trimmed text is padded as an overlapping member needs",
		runs:   `^encode -s \S*random-225\.ini `,
		change: func(before, now outcome) bool {
			return before.status == 1 && now.status == 0 && strings.HasPrefix(now.stdout, before.stdout)
		},
	},
	{
		reason: "a changed numeral keeps the form of the bytes that it replaces",
		runs:   `^edit `,
		edits:  sameRecords,
		change: func(before, now outcome) bool {
			return now.status == before.status && len(now.stdout) == len(before.stdout)
		},
	},
	{
		reason: "edit refuses a change after which later records would start elsewhere",
		runs:   `^edit `,
		edits:  releaseReframes,
		change: func(before, now outcome) bool {
			return now.status == 1 && len(now.stdout) == len(before.stdout)
		},
	},
}

func nowNonconforming(before, now outcome) bool {
	return before.status == 0 && now == outcome{before.stdout, 1}
}
