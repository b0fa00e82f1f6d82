package main

import (
	"strings"
	"testing"
)

// A cure is the further line of a mismatch. In the programs and the inputs, "~" stands for a line end.
func TestBellowsCures(t *testing.T) {
	t.Parallel()
	const (
		pairs   = "p::Name~each r until end~a::Float b::Float~chae"
		numbers = "p::Name~each r until end~v::Float[]~chae"
		counted = "p::Name~n::Integer~v::Float[n]~'END'"
		people  = "p::Name~each r until end~name town age::Integer~chae"
		table   = "p::Name comments '#' separators ','~each r until end~name::Quoted town::Quoted age::Integer~chae"
		kinds   = "p::Name~each r until end~if next 'v'~'v' x::Float~fi~chae"
		banner  = "p::Name comments '%'~'%%M' kind~n::Integer"
	)
	dir := t.TempDir()
	for _, c := range []struct{ program, input, cause, cure string }{
		{pairs, "1 2~END", `found "END"`, "until 'END' would end the records"},
		{pairs, "1 2~NA 3", `found "NA"`, ""},
		{pairs, "1 2~* note", `found "*"`, "if this is a comment, add comments '*'"},
		{pairs, "1 2~***** 3", `found "*****"`, "Fortran writes stars"},
		{pairs, "1.5-2.25", `found "1.5-2.25"`, "fields that touch need their columns"},
		{pairs, "2025-01-02", `found "2025-01-02"`, ""},
		{numbers, "1.5-2.25 3", `found "1.5-2.25"`, "fields that touch need their columns"},
		{numbers, "1,5 2,5", "a decimal comma", ""},
		{numbers, "1, 5, 2", `found "1,"`, "separators ','"},
		{numbers, "1/2/3", `found "1/2/3"`, "separators '/'"},
		{counted, "2~1 2 3~END", "a count may be too small", "[] takes all the fields"},
		{counted, "3~1.5E+00-2.5E+00 3~END", `found "1.5E+00-2.5E+00" (`, "fields that touch need their columns"},
		{people, "Ann,Ayr,7", "only blanks and tabs part fields", "separators ','"},
		{people, `"Ann Lee" Ayr 7`, "4 fields for 3", "a field of the type Quoted"},
		{people, `"Ann Lee",Ayr,7`, "end of line", "separators ',' on the name line would part these fields, and a field of the type Quoted"},
		{table, "Bo,Oban,1~Ann Lee,Ayr,7", "must be a Quoted, in quotes", ""},
		{table, "Bo,Oban,1~Ann,,7", "a field cannot be empty", ""},
		{table, "Bo,Oban,1~Ann,Ayr,", "a field cannot be empty", ""},
		{table, `"Ann";"Ayr";7`, "text follows the closing quote", "separators ',;'"},
		{table, `Bo,Oban,1~"Ann~Lee",Ayr,7`, "is not closed on its line", ""},
		{table, "Ann,Ayr,7 # new", "a comment must have a line of its own", "a last field of the type Rest"},
		{kinds, "v 1~~ vn 2", `line 3, column 2: rs[1]: no line of the record takes the one that starts with "vn"`, "if next 'vn' would take it"},
		{kinds, "v 1~# note", `starts with "#"`, "if this is a comment"},
		{banner, "", "found end of input", ""},
		{banner, "%%M\u00a0real~%~%~%~3", "no-break space", ""},
		{"p::Name~each r until end~'>' title::Rest~chae", ">a b", `found ">a"`, "a literal that touches the next field needs its columns, as in '>'@1"},
		{"p::Name~'ATOM' n::Integer", " ATOM10001", `found "ATOM10001"`, "a literal that touches the next field needs its columns, as in 'ATOM'@2-5"},
		{"p::Name~v::Float[]", "1 2~3", "expected the end of the input", `"each x until end" takes lines`},
	} {
		program := writeFile(t, dir, "p.bellows", []byte(strings.ReplaceAll(c.program, "~", "\n")))
		o := runBdec(t, []byte(strings.ReplaceAll(c.input, "~", "\n")), "-s", program)
		message, cure, _ := strings.Cut(o.stderr, "\nbdec: ")
		isRightCure := strings.HasPrefix(cure, c.cure) && (c.cure != "" || cure == "")
		if o.status != statusNonconforming || !strings.Contains(message, c.cause) || !isRightCure {
			t.Errorf("%s on %q: status %d\n%swant %q, and the cure %q", c.program, c.input, o.status, o.stderr, c.cause, c.cure)
		}
	}
}

// The gap is larger than --max-record, so it cannot have been held.
func TestBellowsTestsKeepNoCommentsThatNoFieldCanTake(t *testing.T) {
	t.Parallel()
	const lines = 200_000
	gap := strings.Repeat("# a remark\n         \n", lines)
	dir := t.TempDir()
	for program, want := range map[string]string{
		"a~if next 'E'~b~fi~n::Integer":               `{"a":"first","b":"E",`,
		"a::Rest~each r until '1x'~b~chae~n::Integer": `{"a":"first","rs":[{"b":"E"}],`,
	} {
		path := writeFile(t, dir, "p.bellows", []byte(strings.ReplaceAll("p::Name comments '#'~"+program, "~", "\n")))
		o := runBdec(t, []byte("first\n"+gap+"E\n1x\n"), "-s", path, "-o", "ndjson", "--max-record", "2000000")
		if want += `"_error":"line 400003, column 1: n: expected Integer`; !strings.HasPrefix(o.stdout, want) {
			t.Errorf("%s:\n got %swant %s", program, o.stdout, want)
		}
	}
	// Here each of those lines is a record.
	path := writeFile(t, dir, "p.bellows", []byte("p::Name comments '#'\neach r until end\ntext::Rest\nchae\n"))
	o := runBdec(t, []byte(gap+"E\n"), "-s", path, "-o", "ndjson", "--each", "rs")
	if got := strings.Count(o.stdout, "\n"); got != 2*lines+1 {
		t.Errorf("got %d records, want %d\n%s", got, 2*lines+1, o.stderr)
	}
}
