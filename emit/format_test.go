package emit

import (
	"encoding/csv"
	"encoding/hex"
	"encoding/xml"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"bdec/decode"
	"bdec/internal/decodetest"
	"bdec/internal/need"
	"bdec/internal/randschema"
	"bdec/schema"
)

var seeds = flag.Uint64("seeds", 150, "how many random schemas to try")

// withKernel is an output that runs its templates in one way.
type withKernel struct {
	decode.Output
	kernel
}

func (k withKernel) NewEncoder(w io.Writer, report func(decode.Note)) decode.Encoder {
	e := k.Output.NewEncoder(w, report)
	switch e := e.(type) {
	case *jsonEncoder:
		e.kernel = k.kernel
	case *xmlEncoder:
		e.kernel = k.kernel
	case *tableEncoder:
		e.kernel = k.kernel
	}
	return e
}

// withTwins compares what the best kernel has printed with what the others do.
func withTwins(t testing.TB, text string, plan *decode.Plan, data []byte, output decode.Output) {
	t.Helper()
	for k := range bestKernel {
		decodetest.Same(t, fmt.Sprint("the best kernel and kernel ", k), text, decodetest.Text(t, plan, data, withKernel{output, k}))
	}
}

// A trial is a random schema with its data and options.
type trial struct {
	*testing.T
	text    string
	data    []byte
	plan    decode.Options
	options Options
}

func eachTrial(t *testing.T, run func(trial)) {
	for seed := range *seeds {
		s := randschema.New(seed, randschema.Shape(seed%uint64(randschema.Shapes)))
		c := trial{text: s.Text, data: s.Data(seed, 3000), options: Options{SafeInts: seed%5 == 0, Base64: seed%7 == 0}}
		if c.plan = (decode.Options{Meta: seed%11 == 0, Header: seed%2 == 0, All: seed%13 == 0, Depth: 3}); seed%4 == 0 {
			c.data = randschema.Damage(seed, c.data)
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			defer func() {
				if t.Failed() {
					t.Log(s.Text)
				}
			}()
			c.T = t
			run(c)
		})
	}
}

// print returns a format's text, which must not depend on the way that it is made.
func (c trial) print(format func(*decode.Plan) decode.Output) string {
	untraced := c.plan
	untraced.Untraced = true
	plan := decodetest.Plan(c, c.text, c.plan)
	output := format(plan)
	var b strings.Builder
	for _, n := range decodetest.Decode(c, plan, c.data, output, &b, 1) {
		if n.Kind == decode.QueryFailure {
			c.Fatal(n.Text)
		}
	}
	withTwins(c, b.String(), plan, c.data, output)
	decodetest.Same(c, "traced and untraced", b.String(), decodetest.Text(c, decodetest.Plan(c, c.text, untraced), c.data, output))
	if f, ok := output.(Framed); ok {
		head, foot := f.Frame(b.Len() == 0)
		return head + b.String() + foot
	}
	return b.String()
}

func (c trial) records() []any {
	return decodetest.Values(c, c.print(func(*decode.Plan) decode.Output { return NDJSON{c.options} }))
}

type element struct {
	XMLName  xml.Name
	Name     *string   `xml:"name,attr"`
	Encoding string    `xml:"encoding,attr"`
	Text     string    `xml:",chardata"`
	Children []element `xml:",any"`
}

func (e element) holds(v any) bool {
	switch v := v.(type) {
	case nil:
		return e.Text == "" && e.Children == nil
	case map[string]any:
		for _, child := range e.Children {
			name := child.XMLName.Local
			if child.Name != nil {
				name = *child.Name
			}
			if member, ok := v[name]; !ok || !child.holds(member) {
				return false
			}
		}
		return len(e.Children) == len(v)
	case []any:
		for i, child := range e.Children {
			if i >= len(v) || !child.holds(v[i]) {
				return false
			}
		}
		return len(e.Children) == len(v)
	}
	if e.Encoding == "hex" {
		return e.Text == hex.EncodeToString([]byte(v.(string)))
	}
	return e.Text == fmt.Sprint(v)
}

func TestXMLHoldsTheRecords(t *testing.T) {
	dir := t.TempDir()
	var files []string
	eachTrial(t, func(c trial) {
		text := c.print(func(*decode.Plan) decode.Output { return XML{Options: c.options} })
		var root element
		if err := xml.Unmarshal([]byte(text), &root); err != nil || !root.holds(c.records()) {
			c.Fatalf("%v\n%.3000s", err, text)
		}
		files = append(files, filepath.Join(dir, fmt.Sprint(len(files))))
		if err := os.WriteFile(files[len(files)-1], []byte(text), 0o600); err != nil {
			c.Fatal(err)
		}
	})
	t.Run("xmllint", func(t *testing.T) {
		if out, err := exec.Command(need.Tool(t, "xmllint"), append([]string{"--noout"}, files...)...).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
	})
}

// cellsOf spreads a value over the columns that are there for it.
func cellsOf(v any, name string, columns map[string]bool, cells map[string]any) {
	object, _ := v.(map[string]any)
	spread := false
	for column := range columns {
		spread = spread || strings.HasPrefix(column, name+".")
	}
	if object == nil || !spread {
		cells[name] = v
		return
	}
	for key, member := range object {
		cellsOf(member, name+"."+key, columns, cells)
	}
}

func (c trial) checkRows(rows [][]string, unescape func(string) string) {
	records, columns := c.records(), map[string]bool{}
	for _, name := range rows[0] {
		columns[name] = true
	}
	if len(rows) != len(records)+1 {
		c.Fatalf("%d rows for %d records", len(rows)-1, len(records))
	}
	for i, row := range rows[1:] {
		cells := map[string]any{}
		object, _ := records[i].(map[string]any)
		for key, member := range object {
			cellsOf(member, key, columns, cells)
		}
		if object == nil || len(object) == 0 && row[0] != "" {
			cells[rows[0][0]] = records[i]
		}
		for j, cell := range row {
			want, got := cells[rows[0][j]], any(unescape(cell))
			switch v := want.(type) {
			case nil:
				want = ""
			case string:
				if v != "" && strings.ContainsAny(v[:1], "=+-@\t\r") && (v[0] != '-' || !schema.FractionWord.Accepts([]byte(v))) {
					want = "'" + v
				}
			case []any, map[string]any:
				got = decodetest.Values(c, got.(string))[0]
			default:
				want = fmt.Sprint(v)
			}
			// A document's fault moves to the root's column.
			if delete(cells, rows[0][j]); !reflect.DeepEqual(got, want) && !strings.HasSuffix(rows[0][j], decode.ErrorKey) {
				c.Fatalf("row %d, %s: got %q, want %q", i, rows[0][j], got, want)
			}
		}
		if maps.DeleteFunc(cells, func(name string, _ any) bool { return strings.HasSuffix(name, decode.ErrorKey) }); len(cells) > 0 {
			c.Fatalf("row %d lacks %v", i, cells)
		}
	}
}

func (c trial) table(tabs bool) string {
	return c.print(func(p *decode.Plan) decode.Output {
		table, err := NewTable(c.options, tabs, p.Outline(c.plan.Header))
		if err != nil {
			c.Skip(err)
		}
		return table
	})
}

func TestCSVHoldsTheRecords(t *testing.T) {
	eachTrial(t, func(c trial) {
		// encoding/csv drops a CR before a LF even inside quotes.
		const keptCR = "\r\ue000"
		text := strings.Split(c.table(false), `"`)
		for i := 1; i < len(text); i += 2 {
			text[i] = strings.ReplaceAll(text[i], "\r", keptCR)
		}
		rows, err := csv.NewReader(strings.NewReader(strings.Join(text, `"`))).ReadAll()
		if err != nil {
			c.Fatal(err)
		}
		c.checkRows(rows, strings.NewReplacer(keptCR, "\r").Replace)
	})
}

func TestTSVHoldsTheRecords(t *testing.T) {
	eachTrial(t, func(c trial) {
		var rows [][]string
		for line := range strings.Lines(c.table(true)) {
			if rows = append(rows, strings.Split(strings.TrimSuffix(line, "\n"), "\t")); len(rows[len(rows)-1]) != len(rows[0]) {
				c.Fatalf("a row of the wrong length: %q", line)
			}
		}
		c.checkRows(rows, strings.NewReplacer(`\\`, `\`, `\t`, "\t", `\n`, "\n", `\r`, "\r").Replace)
	})
}

// largestWrite shows whether an output holds all of a document.
type largestWrite struct {
	strings.Builder
	largest int
}

func (w *largestWrite) Write(p []byte) (int, error) {
	w.largest = max(w.largest, len(p))
	return w.Builder.Write(p)
}

func TestDocumentsAreWrittenAsTheyGo(t *testing.T) {
	const n = 4 << 20
	plan := decodetest.Plan(t, fmt.Sprintf(`n8 "a" buf %d "b" %[1]d n8 "c" n8 "d"`, n), decode.Options{Once: true})
	table, _ := NewTable(Options{}, false, plan.Outline(false))
	zeros, list := strings.Repeat("00", n), "["+strings.Repeat("0,", n-1)+"0]"
	for _, c := range []struct {
		output decode.Output
		want   string
	}{
		{NDJSON{}, `{"a":0,"b":"` + zeros + `","c":` + list + `,"d":0}` + "\n"},
		{table, "0," + zeros + `,"` + list + `",0,` + "\r\n"},
		{XML{Record: "m", Alone: true}, "<m>\n  <a>0</a>\n  <b>" + zeros + "</b>\n  <c>\n" + strings.Repeat("    <item>0</item>\n", n) + "  </c>\n  <d>0</d>\n</m>\n"},
	} {
		var w largestWrite
		decodetest.Decode(t, plan, make([]byte, 2*n+2), c.output, &w, 1)
		if w.String() != c.want || w.largest > n {
			t.Errorf("%T: %d bytes, want %d; the largest write has %d", c.output, w.Len(), len(c.want), w.largest)
		}
	}
}

// Runs of words are copied by a loop of their own, so each byte meets it at each place.
func TestCopiedWordsAgreeWithTheTwin(t *testing.T) {
	var data []byte
	for c := range 256 {
		for size := range 19 {
			for _, at := range []int{0, size / 2, size - 1, size} {
				text := []byte("abcdefghijklmnopqrs")
				text[max(at, 0)] = byte(c)
				data = append(append(data, byte(len(text)-size), byte(size)), text[size:]...)
				data = append(data, text[:size]...)
			}
		}
	}
	plan := decodetest.Plan(t, `n8 suppress "gap"  n8 suppress "n"  buf gap suppress "other"  buf n asc "s"`, decode.Options{})
	for _, output := range []decode.Output{NDJSON{}, XML{}} {
		withTwins(t, decodetest.Text(t, plan, data, output), plan, data, output)
	}
}
