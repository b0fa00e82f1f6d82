//go:build promises

package promises

import "regexp"

// A correction is a deliberate difference from the release, whose result was wrong.
type correction struct {
	reason string
	runs   string // a pattern for "ARGUMENTS < INPUT"
	change func(before, now outcome) bool
}

func (k correction) explains(d difference) bool {
	return regexp.MustCompile(k.runs).MatchString(d.run) && k.change(withoutLineNumbers(d.before), withoutLineNumbers(d.now))
}

var bundledLine = regexp.MustCompile(`(bundled(?:>|&gt;)/\w+\.\w+):\d+`)

// withoutLineNumbers lets a bundled schema be edited, although an _error cites its lines.
func withoutLineNumbers(o outcome) outcome {
	o.stdout = bundledLine.ReplaceAllString(o.stdout, "$1")
	return o
}

var sampleCorrections = []correction{}

var randomCorrections = []correction{}
