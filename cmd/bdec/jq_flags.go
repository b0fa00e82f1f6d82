package main

import (
	"fmt"
	"strings"
)

// A jqFlag is a flag of jq's that bdec lacks, and what to do without it. Those
// that bdec has with another meaning (-e, -f, -j, -n, -s, -S) are not listed.
type jqFlag struct{ short, long, advice string }

const (
	forIndenting = "use -o tree, or pipe the output to jq"
	forArguments = "use --arg NAME TEXT or --argjson NAME JSON, which also fill $ARGS.named"
	forStreaming = "use --each PATH to take a large array in parts, or -q tostream"
	forDebugging = "use bdec explain -q QUERY, or call debug in the query"
)

var jqFlags = []jqFlag{
	{"-a", "--ascii-output", "the output is UTF-8, so pipe it to jq -ac"},
	{"-b", "--binary", "leave it out, as line ends are never translated"},
	{"-C", "--color-output", "pipe the output to jq -C"},
	{"-L", "--library-path", "there are no modules, so put the definitions in the --query-file"},
	{"-R", "--raw-input", "the schema says how the input is read; describe lines of text in Bellows"},
	{"", "--args", forArguments},
	{"", "--build-configuration", "use --version"},
	{"", "--debug-dump-disasm", forDebugging},
	{"", "--debug-trace", forDebugging},
	{"", "--exit-status", "call error in the query for status 5, or halt_error(N) for another"},
	{"", "--from-file", "use --query-file FILE"},
	{"", "--indent", forIndenting},
	{"", "--join-output", `use -r, and pipe the output to tr -d '\n'`},
	{"", "--jsonargs", forArguments},
	{"", "--raw-output0", "pipe the output to jq --raw-output0"},
	{"", "--rawfile", `use --arg NAME "$(cat FILE)"`},
	{"", "--seq", "each result is a line; for a separator before it, use -r -q '\"\\u001e\\(tojson)\"'"},
	{"", "--slurpfile", `use --argjson NAME "$(jq -cs . FILE)"`},
	{"", "--sort-keys", "members keep the schema's order, so pipe the output to jq -cS"},
	{"", "--stream", forStreaming},
	{"", "--stream-errors", forStreaming},
	{"", "--tab", forIndenting},
	{"", "--unbuffered", "leave it out, as the output is written whenever the input pauses"},
}

// jqLetters are all of jq's short flags, which can be written as one word.
const jqLetters = "abcefhjnrsCLMRSV"

// jqFlagError returns the message for an unknown flag if it is jq's, or else nil.
func jqFlagError(spelt string) error {
	if len(spelt) > 2 && strings.Trim(spelt[1:], jqLetters) == "" {
		spelt = spelt[:2]
	}
	for _, f := range jqFlags {
		if spelt == f.short || spelt == f.long {
			return fmt.Errorf("unknown flag %s, which is jq's; in bdec, %s", spelt, f.advice)
		}
	}
	return nil
}
