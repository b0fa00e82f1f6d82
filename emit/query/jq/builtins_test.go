package jq

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"bdec/internal/need"
)

// results returns what a query gives for null, as lines of JSON.
func results(t *testing.T, query string) []string {
	t.Helper()
	program, err := Parse(query)
	if err != nil {
		t.Fatalf("%s: %v", query, err)
	}
	m, err := program.NewMachine(nil, nil)
	if err != nil {
		t.Fatalf("%s: %v", query, err)
	}
	var lines []string
	for v, err := range m.Run(nil) {
		if err != nil {
			t.Fatalf("%s: %v", query, err)
		}
		lines = append(lines, string(m.AppendJSON(nil, v)))
	}
	return lines
}

// resultsOfJq is results by the jq program.
func resultsOfJq(t *testing.T, query string) []string {
	t.Helper()
	out, err := exec.Command(need.Tool(t, "jq"), "-nc", query).Output()
	if err != nil || len(out) == 0 {
		t.Fatalf("jq gives %q and %v for %s", out, err, query)
	}
	return strings.Split(strings.TrimSuffix(string(out), "\n"), "\n")
}

func agreeWithJq(t *testing.T, queries string) {
	t.Helper()
	for query := range strings.Lines(strings.TrimSpace(queries)) {
		got, want := results(t, query), resultsOfJq(t, query)
		for len(got) > 0 && len(want) > 0 && got[0] == want[0] {
			got, want = got[1:], want[1:]
		}
		if len(got)+len(want) > 0 {
			t.Errorf("%s\n got %.300s\nwant %.300s", strings.TrimSpace(query), strings.Join(got, " "), strings.Join(want, " "))
		}
	}
}

// takeObjects are the builtins that may be given an object, and so must keep its order.
const takeObjects = `IN/1 IN/2 INDEX/1 INDEX/2 JOIN/2 JOIN/3 JOIN/4 abs/0 add/0 add/1 all/0 all/1 all/2 any/0 any/1 any/2
	arrays/0 booleans/0 bsearch/1 combinations/0 combinations/1 contains/1 del/1 delpaths/1 error/0 error/1 first/0 first/1
	flatten/0 flatten/1 format/1 from_entries/0 fromstream/1 getpath/1 group_by/1 has/1 in/1 index/1 indices/1 inside/1
	isempty/1 iterables/0 join/1 keys/0 keys_unsorted/0 last/0 last/1 length/0 limit/2 map/1 map_values/1 max/0 max_by/1
	min/0 min_by/1 not/0 nth/1 nth/2 nulls/0 numbers/0 objects/0 path/1 paths/0 paths/1 pick/1 recurse/0 recurse/1 recurse/2
	repeat/1 reverse/0 rindex/1 scalars/0 select/1 setpath/2 skip/2 sort/0 sort_by/1 strings/0 to_entries/0 tojson/0
	tostream/0 tostring/0 transpose/0 truncate_stream/1 type/0 unique/0 unique_by/1 until/2 values/0 walk/1 while/2
	with_entries/1`

// takeNoObjects are the rest. They work on numbers, strings and times, or on the world outside.
const takeNoObjects = `acos/0 acosh/0 asin/0 asinh/0 atan/0 atan2/2 atanh/0 cbrt/0 ceil/0 copysign/2 cos/0 cosh/0 drem/2
	erf/0 erfc/0 exp/0 exp10/0 exp2/0 expm1/0 fabs/0 fdim/2 finites/0 floor/0 fma/3 fmax/2 fmin/2 fmod/2 frexp/0 gamma/0
	hypot/2 infinite/0 isfinite/0 isinfinite/0 isnan/0 isnormal/0 j0/0 j1/0 jn/2 ldexp/2 lgamma/0 lgamma_r/0 log/0 log10/0
	log1p/0 log2/0 logb/0 modf/0 nan/0 nearbyint/0 nextafter/2 nexttoward/2 normals/0 pow/2 range/1 range/2 range/3
	remainder/2 rint/0 round/0 scalb/2 scalbln/2 significand/0 sin/0 sinh/0 sqrt/0 tan/0 tanh/0 tgamma/0 trunc/0 y0/0 y1/0 yn/2
	ascii_downcase/0 ascii_upcase/0 endswith/1 explode/0 fromjson/0 implode/0 ltrim/0 ltrimstr/1 rtrim/0 rtrimstr/1 split/1
	startswith/1 toboolean/0 tonumber/0 trim/0 trimstr/1 utf8bytelength/0
	capture/1 capture/2 gsub/2 gsub/3 match/1 match/2 scan/1 scan/2 split/2 splits/1 splits/2 sub/2 sub/3 test/1 test/2
	fromdate/0 fromdateiso8601/0 gmtime/0 localtime/0 mktime/0 now/0 strflocaltime/1 strftime/1 strptime/1 todate/0 todateiso8601/0
	builtins/0 debug/0 debug/1 empty/0 env/0 halt/0 halt_error/0 halt_error/1 have_decnum/0 have_literal_numbers/0 input/0
	input_filename/0 inputs/0 modulemeta/0 stderr/0`

// A builtin that a newer gojq adds goes through objects sorted, and compiles patterns
// into a cache without a limit, until the prelude redefines it.
func TestEveryBuiltinIsAccountedFor(t *testing.T) {
	listed := strings.Fields(takeObjects + " " + takeNoObjects)
	builtins := results(t, "builtins[]")
	for _, quoted := range builtins {
		if name := strings.Trim(quoted, `"`); !slices.Contains(listed, name) {
			t.Errorf("%s is new: add it to takeObjects or takeNoObjects, and see whether the prelude needs it", name)
		}
	}
	if len(builtins) != len(listed) {
		t.Errorf("there are %d builtins, and %d are listed", len(builtins), len(listed))
	}
}

// No object in these is sorted, forwards or backwards.
const unsorted = `{m: 1, z: 2, a: 3}, {m: "x", z: "y", a: "w"}, {m: [1], z: [2], a: [3]},
	{m: {n: 1, y: 2, b: 3}, z: {o: 4, x: 5, c: 6}, a: {p: 7}}, [{m: 1, z: 2, a: 3}, {n: 4, y: 5, b: 0}],
	{m: {key: "n", value: 1}, z: {key: "y", value: 2}, a: {key: "b", value: 3}}`

// The first argument, which throws what it is given, shows which member is visited first.
var arguments = []string{"error([.])", ".", ".[]", "tojson", "1", `"m"`, `["z"]`, `[["z"]]`, `"json"`, "tostream", ".z"}

// calls returns a builtin with all pairs of the arguments. Any after the second are the same as it.
func calls(builtin string) (all []string) {
	name, arity, _ := strings.Cut(builtin, "/")
	if arity == "0" {
		return []string{name}
	}
	for _, first := range arguments {
		if arity == "1" {
			all = append(all, name+"("+first+")")
			continue
		}
		for _, later := range arguments {
			all = append(all, name+"("+first+strings.Repeat("; "+later, int(arity[0]-'1'))+")")
		}
	}
	return all
}

func TestBuiltinsKeepTheOrderOfMembers(t *testing.T) {
	const refused = `"refused"` // the wording differs
	// For these jq lets some arguments of the wrong type pass, or meets another's error first.
	stricter := []string{"flatten/1", "index/1", "indices/1", "rindex/1", "setpath/2"}
	for _, builtin := range strings.Fields(takeObjects) {
		all := calls(builtin)
		probes := make([]string, len(all))
		for i, call := range all {
			probes[i] = fmt.Sprintf(`(try [limit(12; %s)] catch if type == "string" then %s end)`, call, refused)
		}
		query := "(" + unsorted + ") | " + strings.Join(probes, ", ")
		got, want := results(t, query), resultsOfJq(t, query)
		if len(got) != len(want) {
			t.Fatalf("%s gives %d results, want %d", builtin, len(got), len(want))
		}
		compared := 0
		for i := range want {
			if want[i] == refused || got[i] == refused && slices.Contains(stricter, builtin) {
				continue
			}
			compared++
			if got[i] != want[i] {
				t.Errorf("%s on input %d:\n got %.300s\nwant %.300s", all[i%len(all)], i/len(all), got[i], want[i])
				break
			}
		}
		if compared == 0 {
			t.Errorf("jq refuses every call of %s", builtin)
		}
	}
}

func TestFormsKeepTheOrderOfMembers(t *testing.T) {
	agreeWithJq(t, `
{z: 1, a: 2, m: 3} | any(if . == 1 then true else error("x") end), all(if . == 1 then false else error("x") end)
{z: 1, a: 2} | @text, @json, @html, @uri, @base64, "\(.)", [..], [.[]?], (. as {a: $x} | $x)
{z: 1, a: 2} | [.[]] as [$first] | $first
[{z: 0, a: 1}, {z: 0, a: 0}] | del(.[] | select(any(. == 1))), ((.[] | select(all(. == 0)).z) = 5), [paths(objects | any)]
[1, 2, 3] | path(.[1:]), path(.[:2][0])
"{\"z\":{\"y\":1,\"b\":2},\"a\":3}" | fromjson
"ab" | sub("(?<z>a)(?<a>b)"; tojson)`)
}

func TestRewritingTakesNoNames(t *testing.T) {
	var m Machine
	var names []string
	for name := range m.functions(nil) {
		names = append(names, name)
	}
	for _, def := range parsePrelude().FuncDefs {
		names = append(names, def.Name)
	}
	names = slices.DeleteFunc(append(names, "feed_", "inputs_"), func(name string) bool { return hide(name) == name })
	var definitions string
	for _, name := range names {
		definitions += fmt.Sprintf("def %[1]s: 0; def %[1]s(a): 0; def %[1]s(a; b): 0; ", name)
		if slices.Contains(slices.Collect(Builtins()), name) {
			t.Errorf("%s is offered as a builtin", name)
		}
		for _, call := range []string{name, name + "(.)", name + "(.; .)"} {
			program, _ := Parse(call)
			if _, err := program.NewMachine(nil, nil); err == nil {
				t.Errorf("a query can call %s", call)
			}
		}
	}
	agreeWithJq(t, definitions+`{z: 1, a: 2} | [.[]], .b = 5, .z |= 7, .[] += 1, . + {c: 3}, . * {c: 3}, {("y", "x"): 1, b: 2}, each_
def type: 0; def keys_unsorted: 0; def first(f): 0; def map(f): 0; {z: 1, a: 2} | [.[]], (.z |= 3), with_entries(.)
def tostring: "mine"; def tojson: "too"; [1] | "\(.)", @text, @json, @json "\(.)", tostring, tojson
[1] | tostring, (def tostring: "<\(.)>"; tostring), tostring
def f(tojson): @json, tojson; def g($tostring): tostring; [1] | f(2), g(3), tojson`)
}

func TestRegularExpressionsAgreeWithJq(t *testing.T) {
	// After an empty match jq moves on by a byte, so only ASCII is tried with those.
	const cases = `(["", "a", "xaab ab\nAB"][] | [., ("", "a*", "a*\\b", "(a)|(b)", "^.", "b.A")]),
		["é€ aé€b\nAx€", "(?<z>a+)(?<m>x)?(?<b>é?)", "€(.)", "€|$"]
		| .[1:][] as $re | (null, "g", "gi") as $flags | .[0]`
	for _, call := range []string{
		"test($re)", "test($re; $flags)", "test([$re, $flags])", "match($re)", "match($re; $flags)", "match([$re, $flags])",
		"capture($re)", "capture($re; $flags)", "scan($re)", "scan($re; $flags)", "split($re; $flags)", "splits($re)",
		"splits($re; $flags)", `sub($re; "-")`, `sub($re; "<\(.z)>"; $flags)`, `gsub($re; "1", "2")`, `gsub($re; .m; $flags)`,
		"gsub($re; empty)",
	} {
		agreeWithJq(t, strings.ReplaceAll(cases, "\n", " ")+" | ["+call+"]")
	}
}

func TestSmallBuiltinsAgreeWithJq(t *testing.T) {
	agreeWithJq(t, `
"nan", "NaN", "-NaN" | fromjson | isnan
2, -0.5 | lgamma_r | map(. * 1000 | round)
def unused: inputs; add(empty), add(null), add(1, null, 2.5), add(null, "a", null, "b"), add([1], [2]), add({z: 1}, {a: 2}), try add(1, "a") catch 0
def unused: inputs; add(range(1000)), add(range(1000) / 7), add(range(600) | null), add(range(600) | tostring), try add(range(300), "a") catch 0
have_literal_numbers, have_decnum`)
}

// 2024-05-01T12:00:00Z is 19,844 days and 12 hours after 1970, and the year 0 starts 719,528 days before.
func TestTimesAreReadWithTheirFractions(t *testing.T) {
	for query, want := range map[string]string{
		`"2024-05-01T12:00:00Z" | fromdate`:                                       "1714564800",
		`"2024-05-01T12:00:00.000Z" | fromdate`:                                   "1714564800",
		`"2024-05-01T12:00:00.250Z" | fromdateiso8601`:                            "1714564800.25",
		`"2024-05-01T12:00:00.123456789Z" | fromdate`:                             "1714564800.123456789",
		`"2024-05-01T14:00:00.5+02:00" | fromdate + 1`:                            "1714564801.5",
		`"2024-05-01T14:00:00+0200" | fromdate`:                                   "1714564800",
		`"1969-12-31T23:59:59.7500000Z" | fromdate`:                               "-0.25",
		`"0000-01-01T00:00:00.5Z" | fromdate`:                                     "-62167219199.5",
		`"2024-05-01T12:00:00.9Z" | fromdate | todate`:                            `"2024-05-01T12:00:00Z"`,
		`"2024-05-01T12:00:07.25Z" | strptime("%Y-%m-%dT%H:%M:%SZ")`:              "[2024,4,1,12,0,7.25,3,121]",
		`"2024-05-01T12:00:00.500000000Z" | strptime("%FT%T%z") | mktime`:         "1714564800.5",
		`"2024-05-01T12:00:00.500Z" | strptime("%FT%T.%fZ") | mktime`:             "1714564800.5",
		`[("2024-05-01T12:00:00.Z", "2024-13-01T12:00:00.5Z", 5) | try fromdate]`: "[]",
		`["2024-05-01T12:00:00.5Z" | try strptime("%H")]`:                         "[]",
	} {
		if got := results(t, query); !slices.Equal(got, []string{want}) {
			t.Errorf("%s gives %s, want %s", query, got, want)
		}
	}
}
