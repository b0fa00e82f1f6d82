package bellows_test

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"bdec/decode"
	"bdec/decode/input"
	"bdec/emit"
	"bdec/emit/pack"
	"bdec/internal/decodetest"
)

var seeds = flag.Uint64("seeds", 120, "how many random programs to try")

// The least sizes of files. Threads share only a long one.
const (
	shortFile = 1200
	longFile  = 400 << 10
)

// A trial is a random program, a file for it, and the records that it was written from.
type trial struct {
	*testing.T
	*file
	text    string
	options decode.Options
	want    []any
	plans   map[planKey]*decode.Plan
}

// A planKey is the options that differ within a trial.
type planKey struct {
	each      string
	untraced  bool
	maxRecord uint64
}

func (c trial) plan(o decode.Options) *decode.Plan {
	key := planKey{o.Each, o.Untraced, o.MaxRecord}
	if c.plans[key] == nil {
		c.plans[key] = decodetest.Plan(c, c.text, o)
	}
	return c.plans[key]
}

func newTrial(t *testing.T, seed uint64, size int) trial {
	m := newMaker(seed)
	records := shape(seed) % shapes
	body, stream := m.document(records)
	c := trial{T: t, text: m.program(body), options: decode.Options{Repeat: records == repeatedDocuments, Each: stream}}
	c.plans = map[planKey]*decode.Plan{}
	if size == shortFile && m.oneIn(5) {
		size = 0
	}
	// A stream's length is doubled until the file is long enough. Its records may have no lines, so there is a limit.
	for length := m.IntN(4); c.file == nil || stream != "" && c.size < size && length < size; length = 2*length + 1 {
		c.file = &file{maker: m, streamLength: length, isText: map[string]bool{}}
		c.want = []any{c.writeDocument(body)}
	}
	for c.options.Repeat && c.size < size {
		c.want = append(c.want, c.writeDocument(body))
	}
	return c
}

// tokens gives XML without its indentation.
func tokens(t *testing.T, text string) (all []string) {
	for d := xml.NewDecoder(strings.NewReader(text)); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return all
		} else if err != nil {
			t.Fatal(err, text)
		}
		if chars, ok := token.(xml.CharData); !ok || len(bytes.TrimSpace(chars)) > 0 {
			all = append(all, fmt.Sprintf("%T %[1]s", token))
		}
	}
}

// smallReads gives so many bytes at a time.
type smallReads struct {
	io.Reader
	size int
}

func (r smallReads) Read(p []byte) (int, error) { return r.Reader.Read(p[:min(len(p), r.size)]) }

// inEveryWay returns the output and the messages, which must not depend on how they are made.
func (c trial) inEveryWay(o decode.Options, data []byte, output decode.Output) (out, messages string) {
	c.Helper()
	ways := []struct {
		name              string
		untraced          bool
		readSize, threads int
	}{
		{"untraced", true, math.MaxInt, 1},
		{"traced", false, math.MaxInt, 1},
		{"in the smallest reads", false, 1 + len(data)/8000, 1},
		{"in small reads", false, 70 + c.IntN(300), 1},
		{"on three threads", false, math.MaxInt, 3},
	}
	for i, way := range ways {
		o.Untraced = way.untraced
		var b, said strings.Builder
		var r io.Reader = bytes.NewReader(data)
		if way.readSize < len(data) {
			r = smallReads{r, way.readSize}
		}
		for _, n := range decodetest.DecodeFrom(c, c.plan(o), r, output, &b, way.threads) {
			fmt.Fprintln(&said, n.Record, n.Text, n.Quote)
		}
		if i > 0 && b.String()+said.String() != out+messages {
			c.Logf("the file: %.3000q", data)
			decodetest.Same(c, way.name, said.String()+b.String(), messages+out)
		}
		out, messages = b.String(), said.String()
	}
	return out, messages
}

// gives requires the records of a file in NDJSON, and returns that.
func (c trial) gives(o decode.Options, data []byte, want []any) string {
	c.Helper()
	out, messages := c.inEveryWay(o, data, emit.NDJSON{})
	got := decodetest.Values(c, out)
	if messages != "" || len(got) != len(want) {
		c.Fatalf("%.3000q\ngives %d records of %d: %s", data, len(got), len(want), messages)
	}
	for i := range want {
		if !reflect.DeepEqual(got[i], want[i]) {
			c.Fatalf("%.3000q\nrecord %d:\n got %.2000v\nwant %.2000v", data, i, fmt.Sprint(got[i]), fmt.Sprint(want[i]))
		}
	}
	return out
}

// documents are the options without --each.
func (c trial) documents() decode.Options { return decode.Options{Repeat: c.options.Repeat} }

// records returns those that the trial's own options must give.
func (c trial) records() []any {
	if c.options.Each == "" {
		return c.want
	}
	return c.want[0].(map[string]any)[c.options.Each].([]any)
}

func (c trial) checkXML() {
	out, _ := c.inEveryWay(c.documents(), c.save(c.lines), emit.XML{Record: "doc"})
	decodetest.Same(c, "XML", strings.Join(tokens(c.T, out), "\n"), strings.Join(tokens(c.T, c.xml.String()), "\n"))
}

func (c trial) checkCSV() {
	table, err := emit.NewTable(emit.Options{Raw: true}, false, c.plan(c.options).Outline(false))
	if err != nil {
		c.Fatal(err)
	}
	out, _ := c.inEveryWay(c.options, c.save(c.lines), table)
	head, _ := table.Frame(false)
	rows, err := csv.NewReader(strings.NewReader(head + out)).ReadAll()
	if err != nil || len(rows) != 1+len(c.records()) {
		c.Fatalf("%d rows for %d records (%v):\n%.2000s", len(rows), len(c.records()), err, head+out)
	}
	for i, record := range c.records() {
		object, isObject := record.(map[string]any)
		if !isObject {
			object = map[string]any{rows[0][0]: record}
		}
		for key := range object {
			if !slices.Contains(rows[0], key) {
				c.Fatalf("%q is not among the columns %q", key, rows[0])
			}
		}
		for j, cell := range rows[i+1] {
			if want := object[rows[0][j]]; !c.cellHolds(cell, want) {
				c.Fatalf("row %d has %q for %s, which is %v", i, cell, rows[0][j], want)
			}
		}
	}
}

func (c trial) cellHolds(cell string, want any) bool {
	switch want.(type) {
	case nil:
		return cell == ""
	case []any:
		return reflect.DeepEqual(decodetest.Values(c, cell), []any{want})
	}
	return cell == fmt.Sprint(want)
}

func (c trial) checkShards(data []byte, whole string) {
	cuts := []uint64{0, c.Uint64N(uint64(len(data))) + 1, c.Uint64N(uint64(len(data))) + 1, math.MaxUint64}
	slices.Sort(cuts)
	var joined strings.Builder
	for i, to := range cuts[1:] {
		in, err := input.Open(bytes.NewReader(data), input.Options{Decompress: "none"})
		if err != nil {
			c.Fatal(err)
		}
		result := c.plan(c.options).Decode(decode.Job{
			Input: in, Limit: math.MaxUint64, Threads: 1 + i, Shard: &decode.Shard{From: cuts[i], To: to, Header: i == 0},
			Output: emit.NDJSON{}, Writer: &joined, Report: func(n decode.Note) { c.Error(n.Text) },
		})
		if result.Err != nil {
			c.Fatal(result.Err)
		}
	}
	decodetest.Same(c, fmt.Sprint("shards cut at ", cuts), joined.String(), whole)
}

func (c trial) checkEncode(records string) {
	writer, err := pack.NewEncoding(c.plan(c.documents()))
	if err != nil {
		c.Fatal(err)
	}
	var text bytes.Buffer
	var refusals []string
	report := func(n decode.Note) { refusals = append(refusals, n.Text) }
	if err := writer.Encode(strings.NewReader(records), &text, pack.Options{MaxRecord: 256 << 20, Report: report}); err != nil {
		c.Fatal(err)
	}
	switch {
	case refusals == nil:
		c.gives(c.documents(), text.Bytes(), c.want)
	case !c.cannotBeEncoded:
		c.Fatalf("encode refuses %.2000s\n%.1000q", records, refusals)
	}
}

// checkExtraWord adds one to a line that has no room for it, which must be a mismatch at that very line.
func (c trial) checkExtraWord() {
	spoilt := c.IntN(len(c.lines))
	if !c.lines[spoilt].isFull {
		return
	}
	var text strings.Builder
	number := 0
	for i, l := range c.lines {
		if !l.isVeryNext {
			text.WriteString("\n")
		}
		text.WriteString(strings.Join(l.words, " "))
		if i == spoilt {
			text.WriteString(" extra")
			number = 1 + strings.Count(text.String(), "\n")
		}
		text.WriteString("\r\n")
	}
	out, messages := c.inEveryWay(c.options, []byte(text.String()), emit.XML{Record: "doc"})
	tokens(c.T, out)
	if !strings.Contains(messages, fmt.Sprintf(" line %d, column ", number)) || !strings.Contains(messages, `unexpected field "extra"`) {
		c.Fatalf("line %d is spoilt, but it says %s", number, messages)
	}
}

func (c trial) checkDamage(times int) {
	data := c.save(c.lines)
	for range times {
		out, _ := c.inEveryWay(c.options, c.damage(data), emit.NDJSON{})
		decodetest.Values(c, out)
	}
}

// checkRecords returns them in NDJSON.
func (c trial) checkRecords() string {
	data := c.save(c.lines)
	out := c.gives(c.options, data, c.records())
	if c.options.Repeat || c.options.Each != "" {
		c.checkShards(data, out)
	}
	return out
}

func runTrial(t *testing.T, seed uint64, size int, check func(trial)) {
	t.Run(fmt.Sprint(seed), func(t *testing.T) {
		c := newTrial(t, seed, size)
		defer func() {
			if t.Failed() {
				t.Logf("repeat %t, each %q:\n%s", c.options.Repeat, c.options.Each, c.text)
			}
		}()
		check(c)
	})
}

func TestRandomFilesGiveTheirValuesBack(t *testing.T) {
	for seed := range *seeds {
		runTrial(t, seed, shortFile, func(c trial) {
			documents := c.checkRecords()
			if c.options.Each != "" {
				documents = c.gives(c.documents(), c.save(c.lines), c.want)
			}
			c.checkXML()
			c.checkCSV()
			c.checkExtraWord()
			c.checkDamage(3)
			c.checkEncode(documents)
		})
	}
}

func TestLongRandomFilesOnThreads(t *testing.T) {
	for seed := range *seeds / 30 {
		if shape(seed)%shapes == oneDocument {
			continue
		}
		runTrial(t, seed, longFile, func(c trial) {
			c.checkRecords()
			c.checkDamage(1)
		})
	}
}

// trialOf returns one for the lines of a program that is not random.
func trialOf(t *testing.T, lines string) trial {
	return trial{T: t, file: &file{maker: newMaker(0)}, text: "p::Name\n" + lines, plans: map[planKey]*decode.Plan{}}
}

func TestALongLineNamesItsElementInEveryWay(t *testing.T) {
	data := "900\n1 2\n" + strings.Repeat("123 ", 898) + "\n"
	_, messages := trialOf(t, "n::Integer\nv::Integer[n]").inEveryWay(decode.Options{MaxRecord: 2000}, []byte(data), emit.NDJSON{})
	if !strings.Contains(messages, "line 3: v[2]: the line is longer than the limit") {
		t.Error(messages)
	}
}

func TestEncodeTakesNoBlockForTheLiteralOfALaterLine(t *testing.T) {
	c := trialOf(t, "if next 'NOTE'\nnote::Rest\n'END'\nfi\n'END'")
	c.want = []any{map[string]any{"literal": "END"}}
	c.checkEncode(`{"literal":"END"}`)
}

func TestAWrongCountIsNamedInEveryWay(t *testing.T) {
	for _, test := range []struct{ lines, each, data, want string }{
		{"n::Integer\nv::Integer[n]", "", "5\n1 2\n\nEOF\n", "n promised 5 fields, and 2 came before this line"},
		{"#r\neach r\nv\nchae", "rs", "30000\n" + strings.Repeat("a-long-word\n", 30001), "this follows the 30000 records that #r promised"},
	} {
		c := trialOf(t, test.lines)
		if _, messages := c.inEveryWay(decode.Options{Each: test.each}, []byte(test.data), emit.NDJSON{}); !strings.Contains(messages, test.want) {
			t.Errorf("it says %s\nand not %q", messages, test.want)
		}
	}
}

// The fast ways judge many bytes at once, so every short word is tried, in a record of its own.
func TestEveryShortWordIsJudgedAlike(t *testing.T) {
	words := []string{""}
	for i := range 1 + 9 + 9*9 + 9*9*3 {
		for _, c := range "01.-+e/:\u00b0" {
			words = append(words, words[i]+string(c))
		}
	}
	for kind, pattern := range map[string]string{"Integer": `[-+]?\d+`, "Float": `[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?`, "NumBool": `[01]`} {
		plan, fits := decodetest.Plan(t, "p::Name\nv::"+kind+"\n", decode.Options{Repeat: true}), regexp.MustCompile("^("+pattern+")$")
		for _, word := range words[1:] {
			var out strings.Builder
			notes := decodetest.Decode(t, plan, []byte("1\n"+word+"\n"+strings.Repeat("1\n", 40)), emit.NDJSON{}, &out, 1)
			if got := decodetest.Values(t, out.String()); (notes == nil) != fits.MatchString(word) || notes == nil && got[1].(map[string]any)["v"] != jsonNumber(word) {
				t.Fatalf("%s %q gives %v and %v", kind, word, got, notes)
			}
		}
	}
}
