//go:build promises

package promises

import (
	"strings"
	"testing"
)

// A correctedRun is a correction that no sample shows, with the smallest run that does.
type correctedRun struct {
	reason string
	args   []string
	input  string
	want   outcome
}

func query(text string) []string { return []string{"-e", `n8 "v"`, "-q", text} }

var correctedRuns = []correctedRun{
	{
		reason: "a changed numeral keeps its character set",
		args:   []string{"edit", "-e", `buf 3 as zoned "v"`, "-q", ".v+=1"},
		input:  "\xf1\xf2\xf3",
		want:   outcome{"\xf1\xf2\xf4", 0},
	},
	{
		reason: "a changed numeral keeps the spelling of its sign",
		args:   []string{"edit", "-e", `buf 2 as packed "v"`, "-q", ".v+=1"},
		input:  "\x12\x3f",
		want:   outcome{"\x12\x4f", 0},
	},
	{
		reason: "a JSON string that mixes UTF-8 with a stray byte is an error",
		args:   []string{"encode", "-e", `buf 12 as utf8 zterm "s"`},
		input:  "{\"s\":\"é\x80\"}\n",
		want:   outcome{"", 1},
	},
	{
		reason: "Windows-1252 is the one fallback for a text that is not UTF-8, names in schemas included",
		args:   []string{"-e", "n8 \"\x80\""},
		input:  "\x01",
		want:   outcome{`{"€":1}` + "\n", 0},
	},
	{
		reason: "a PNG must end in IEND",
		args:   []string{"-f", "png"},
		input:  "\x89PNG\r\n\x1a\n",
		want:   outcome{"", 1},
	},
	{
		reason: "packets of 192 bytes are all read",
		args:   []string{"-f", "mpegts", "-q", ".PID"},
		input:  strings.Repeat("\x00\x00\x00\x00\x47\x01\x00\x10"+strings.Repeat("\xff", 184), 6),
		want:   outcome{strings.Repeat("256\n", 6), 0},
	},
	{
		reason: "a query's own names are not those of the rewriting",
		args:   query("def each_: 0; [.[]]"),
		input:  "\x07",
		want:   outcome{"[7]\n", 0},
	},
	{
		reason: "any visits members in their order",
		args:   query(`{z: 1, a: 2} | any(if . == 1 then true else error("x") end)`),
		input:  "\x07",
		want:   outcome{"true\n", 0},
	},
}

func TestCorrectionsThatNoSampleShows(t *testing.T) {
	for _, c := range correctedRuns {
		if got := today.run(t, []byte(c.input), c.args...); got != c.want {
			t.Errorf("%s: got %#v, want %#v", c.reason, got, c.want)
		}
		if release.run(t, []byte(c.input), c.args...) == c.want {
			t.Errorf("%s: the release did so too", c.reason)
		}
	}
}
