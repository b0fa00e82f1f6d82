package decode_test

import (
	"bytes"
	"io"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"bdec/decode"
)

// These tests measure the whole process, so they must not be parallel.

// allocated returns the objects and the bytes that f allocates.
func allocated(f func()) (objects, size uint64) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.Mallocs - before.Mallocs, after.TotalAlloc - before.TotalAlloc
}

func TestFalseSizesAllocateNothing(t *testing.T) {
	for field, want := range map[string]string{
		`buf n "v"`:                "v: need 200000000 bytes, 3 left",
		`n n8 "v"`:                 "v: need 200000000 bytes, 3 left",
		`n n64 "v"`:                "v: the record needs 1600000000 bytes, over the limit of 268435456 (--max-record)",
		`n buf 0 "v"`:              "v: a count of 200000000 is too many for an element that takes no bytes",
		`n buf ... as leb128 "v"`:  "v[3]: need 1 byte, 0 left",
		`buf ... within n "v"`:     "v: need 200000000 bytes, 3 left",
		`expr "crc32(.,n)" "v"`:    "there is no data",
		`expr "sum(n8,.,n)" "v"`:   "there is no data",
		`buf n<<32 suppress "v"`:   "v: need 858993459200000000 bytes, 3 left",
		`buf n asc zterm "v" at 4`: "v: need 200000000 bytes, 3 left",
	} {
		ir := compile(t, `n32 "n" `+field)
		for _, how := range []delivery{byPipe, byFile} {
			var got outcome
			_, size := allocated(func() { got = setup{delivery: how}.run(t, ir, []byte(le32(200_000_000)+"abc")) })
			if size > 1<<20 || got.out != "" || !strings.Contains(got.messages(), want) {
				t.Errorf("%s, %s: allocated %d bytes, printed %q, and said %s", field, how, size, got.out, got.messages())
			}
		}
	}
}

func TestNothingIsAllocatedPerRecord(t *testing.T) {
	for name, c := range map[string]struct{ schema, record string }{
		"fixed":    {`map M { "a" 1 } def main { n8 map M "m" n32 time "t" buf 3 asc "s" n32 as float "f" }`, "\x01timeabc1234"},
		"variable": {`def D { n8 "n" n n16 "v" } def main { n8 "size" D within size "d" expr "d.v[0]+1" "e" buf ... zterm as utf16 "s" }`, "\x05\x02aabbs\x00\x00\x00"},
		"codecs":   {`buf 3 as decimal "d" buf ... as leb128 keep "k" expr "crc(8,7,0,0,0,.-4,4)+later" "c" n32 "later"`, "123\x05abcd"},
		"resync":   {frames, "~\x06abcdef\r"},
		"packed":   {`def D { n8 "a" } def main { n32 "n" D within n as deflate "d" }`, pack(t, "deflate", "a")},
	} {
		ir := compile(t, c.schema)
		for _, s := range []setup{{}, {threads: 2}, options(decode.Options{Untraced: true}), options(decode.Options{Meta: true})} {
			objects := func(records int) uint64 {
				r := strings.NewReader(strings.Repeat(c.record, records))
				n, _ := allocated(func() {
					if got := s.stream(t, ir, r, io.Discard); got.notes != nil {
						t.Fatal(got.messages())
					}
				})
				return n
			}
			if few, many := objects(30_000), objects(90_000); many > few+600 {
				t.Errorf("%s, %+v: %d allocations for 30,000 records, and %d for 90,000", name, s, few, many)
			}
		}
	}
}

func TestWorkOnNoiseIsLinear(t *testing.T) {
	const size = 1 << 20
	noise := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise) // it cannot fail
	// The last test fails every frame, after all its work is done.
	const never = ` n8 assert "z>255" "z"`
	for _, c := range []struct {
		name, fields string
		data         []byte
		mostTries    int
	}{
		{"a leading constant is searched for", `n16 assert "sync==0x62b5" "sync"` + never, noise, size / 1000},
		{"false lengths", `n16 "n" buf n "body"` + never, noise, size},
		{"false lengths past the end", `n24 "n" buf n "body"` + never, noise, size},
		{"no terminator", `buf ... asc zterm "s"`, bytes.Repeat([]byte("x"), size), size},
	} {
		ir := compile(t, `def F { expr "1" "try" `+c.fields+` } def main { ... F resync "frames" }`)
		var got outcome
		tries := 0
		objects, used := allocated(func() { got = setup{computed: &tries}.run(t, ir, c.data) })
		if tries == 0 || tries > c.mostTries || objects > 1000 || used > 16*size || got.verdict() != (verdict{skipped: size}) {
			t.Errorf("%s: %d tries, %d allocations of %d bytes, and %s", c.name, tries, objects, used, got.messages())
		}
	}
}

// zeros is an endless input.
type zeros struct{}

func (zeros) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

// A counter is an output that keeps nothing.
type counter struct{ bytes int }

func (c *counter) Write(p []byte) (int, error) {
	c.bytes += len(p)
	return len(p), nil
}

func TestLongValuesPassInFlatMemory(t *testing.T) {
	const size = 64 << 20
	once := options(decode.Options{Once: true, MaxRecord: 2 << 20})
	for _, c := range []struct {
		schema  string
		setup   setup
		printed int
	}{
		{`buf 64<<20 suppress "skipped"`, setup{}, len("{}\n")},
		{`buf ... "b"`, once, len(`{"b":""}`+"\n") + 2*size},
		{`... n64 "v"`, once, len(`{"v":[]}`) + 2*size/8},
	} {
		var out counter
		ir := compile(t, c.schema)
		_, used := allocated(func() { c.setup.stream(t, ir, io.LimitReader(zeros{}, size), &out) })
		if out.bytes != c.printed || used > 24<<20 {
			t.Errorf("%s: printed %d bytes, want %d; allocated %d", c.schema, out.bytes, c.printed, used)
		}
	}
}
