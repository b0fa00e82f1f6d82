package decode_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"strings"
	"testing"
	"testing/iotest"

	"bdec/decode"
	"bdec/decode/input"
	"bdec/emit"
	"bdec/schema"
	"bdec/schema/be"
)

// A prompter is an input that gives a record at a time, and expects to see each
// printed before it is asked for the next.
type prompter struct {
	t             *testing.T
	record        string
	given, wanted int
	lines         int
}

func (p *prompter) Read(b []byte) (int, error) {
	if p.lines != p.given {
		p.t.Errorf("a read began with %d of %d records printed", p.lines, p.given)
		return 0, io.EOF
	}
	if p.given == p.wanted {
		return 0, io.EOF
	}
	p.given++
	return copy(b, p.record), nil
}

func (p *prompter) Write(b []byte) (int, error) {
	p.lines += bytes.Count(b, []byte("\n"))
	return len(b), nil
}

func TestOutputIsFlushedBeforeARead(t *testing.T) {
	for text, record := range map[string]string{
		`n32 "v"`:                      "abcd",
		`n8 "n" buf n "b" align 4`:     "\x02abc",
		`buf ... asc zterm "s"`:        "abc\x00",
		`n8 "n" buf ... within n "b"`:  "\x02ab",
		`n8 "n" buf n suppress "gone"`: "\x02ab",
		frames:                         "..~\x01a\r",
	} {
		p := &prompter{t: t, record: record, wanted: 5}
		if (setup{}).stream(t, compile(t, text), p, p); p.lines != p.wanted {
			t.Errorf("%s: %d records, want %d", text, p.lines, p.wanted)
		}
	}
}

func TestReadFailureKeepsTheRecordsBefore(t *testing.T) {
	const records = 100_000
	for _, threads := range []int{1, 3} {
		var out strings.Builder
		r := io.MultiReader(strings.NewReader(strings.Repeat("\x01a", records)+"\x01"), iotest.ErrReader(io.ErrClosedPipe))
		got := setup{threads: threads}.stream(t, compile(t, `n8 "n" buf n asc "s"`), r, &out)
		if out.String() != strings.Repeat(`{"n":1,"s":"a"}`+"\n", records) || len(got.notes) != 1 || got.notes[0].Kind != decode.ReadFailure {
			t.Errorf("%d threads: printed %d bytes, and said %s", threads, out.Len(), got.messages())
		}
	}
}

// A lineFeed sends how many lines each write has.
type lineFeed chan int

func (f lineFeed) Write(b []byte) (int, error) {
	f <- bytes.Count(b, []byte("\n"))
	return len(b), nil
}

// A record that a thread held back would leave this test waiting.
func TestThreadsPrintBeforeTheInputGoesOn(t *testing.T) {
	r, w := io.Pipe()
	printed, total := make(lineFeed, 1000), 0
	go func() {
		for _, records := range []int{100_000, 1, 1, 50_000, 1} {
			_, _ = io.WriteString(w, strings.Repeat("\x01a", records)) // the total shows a failure
			for want := total + records; total < want; {
				total += <-printed
			}
		}
		_ = w.Close()
	}()
	got := setup{threads: 3}.stream(t, compile(t, `n8 "n" buf n asc "s"`), r, printed)
	if total != 150_003 || got.encoders < 2 {
		t.Errorf("%d records from %d encoders", total, got.encoders)
	}
}

func openPipe(t *testing.T, r io.Reader) *input.Input {
	in, err := input.Open(r, input.Options{Decompress: "none"})
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// A fullDisk takes so many bytes.
type fullDisk struct{ room int }

func (d *fullDisk) Write(b []byte) (int, error) {
	if d.room -= len(b); d.room < 0 {
		return 0, io.ErrShortWrite
	}
	return len(b), nil
}

func TestWriteFailureStopsAnEndlessInput(t *testing.T) {
	for _, s := range []setup{{}, {threads: 3}, options(decode.Options{Once: true})} {
		plan, err := decode.NewPlan(compile(t, `... n32 "v"`), s.options())
		if err != nil {
			t.Fatal(err)
		}
		result := plan.Decode(decode.Job{
			Input: openPipe(t, zeros{}), Limit: math.MaxUint64, Threads: s.threads, Output: emit.NDJSON{}, Writer: &fullDisk{1 << 20},
			Report: func(n decode.Note) { t.Errorf("%+v: reported %s", s, n.Text) },
		})
		if !errors.Is(result.Err, io.ErrShortWrite) {
			t.Errorf("%+v: got %v", s, result.Err)
		}
	}
}

func TestReadsAtLoadTime(t *testing.T) {
	in := openPipe(t, strings.NewReader("\x01\x02ab\x00"))
	l := &schema.Loader{ReadData: func(r *schema.Read) (uint64, error) { return decode.ReadConstant(r, decode.Job{Input: in}) }}
	for text, want := range map[string]uint64{"[n16 be;0]": 0x102, "strlen(2)": 2, "end_addr()": 5, "[n8;5;9]": 9, `[["b";0;5;1]]`: 3} {
		if got := be.Eval(l, nil, "test", text); got != want || l.Failed() {
			t.Fatalf("%s is %d, want %d\n%s", text, got, want, l.String())
		}
	}
	if be.Eval(l, nil, "test", "[n16;4]"); !strings.Contains(l.String(), "length of 2 at address 0x4") {
		t.Errorf("a read past the end gave %q", l.String())
	}
}
