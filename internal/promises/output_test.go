//go:build promises

package promises

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"bdec/internal/need"
	"bdec/internal/randschema"
)

// uses are the ways in which each specimen is read.
var uses = [][]string{
	{},
	{"-o", "ndjson", "--all", "--header"},
	{"-o", "ndjson", "--meta", "--numeric", "--safe-ints", "--bytes", "base64"},
	{"-o", "ndjson", "--whole"},
	{"-o", "xml"},
	{"-o", "csv"},
	{"-o", "csv", "--header"},
	{"-o", "tsv", "--skip", "1", "-n", "3"},
	{"-o", "tree", "-n", "5"},
	{"-o", "ndjson", "-q", "[.. | numbers] | add"},
	{"edit", "-q", "."},
}

func TestSamplesGiveTheSame(t *testing.T) {
	c := newComparison(t)
	for _, s := range specimens(t) {
		for _, use := range uses {
			c.compare(s.name, s.data, slices.Concat(use, s.schema)...)
		}
		c.compare("the first half of "+s.name, s.data[:len(s.data)/2], s.schema...)
		c.compare("nothing", nil, s.schema...)
		c.compare("nothing", nil, slices.Concat([]string{"-o", "csv"}, s.schema)...)

		// The NDJSON that the release printed is a stored format, too.
		records := release.run(t, s.data, slices.Concat([]string{"-o", "ndjson", "--all", "--header"}, s.schema)...)
		c.compare("the records of "+s.name, []byte(records.stdout), slices.Concat([]string{"encode"}, s.schema)...)
	}
	c.finish(sampleCorrections)
}

// updates flip the lowest bit of a record's first whole number, and of its last.
var updates = []string{flipping("first"), flipping("last")}

func flipping(which string) string {
	return `([paths(type == "number" and . >= 0 and . < 1e9 and . == floor)] | ` + which + `) as $p` +
		` | if $p then setpath($p; getpath($p) | floor | . + 1 - . % 2 * 2) end`
}

func TestRandomSchemasGiveTheSame(t *testing.T) {
	const seeds = 300
	c := newComparison(t)
	known := 0
	for seed := range uint64(seeds) {
		s := randschema.Released(seed, randschema.Shape(seed%uint64(randschema.Shapes)))
		name := fmt.Sprintf("random-%d.ini", seed)
		if validAtDot.MatchString(s.Text) {
			name = "valid-at-dot-" + name
		}
		if err := os.WriteFile(filepath.Join(release.tree, name), []byte(s.Text), 0o666); err != nil {
			t.Fatal(err)
		}
		if release.run(t, nil, "check", name).status != 0 {
			continue // it uses something newer
		}
		known++
		data := s.Data(seed, 300)
		c.compare("good data", data, "-s", name)
		c.compare("good data", data, "-s", name, "--all", "--header", "-o", "csv")
		c.compare("damaged data", randschema.Damage(seed, data), "-s", name, "--header")

		// The NDJSON that the release printed is a stored format, too.
		for _, flags := range [][]string{{"--header"}, {"--header", "--all"}, {"--whole", "--all"}} {
			records := release.run(t, data, slices.Concat([]string{"-s", name}, flags)...).stdout
			encode := []string{"encode", "-s", name}
			if flags[0] == "--whole" {
				encode = append(encode, "--whole")
			}
			c.compare("the records of "+strings.Join(flags, " "), []byte(records), encode...)
		}
		input := "good data"
		if now := today.run(t, data, "-s", name, "--header"); now != release.run(t, data, "-s", name, "--header") && now.status == 1 {
			input = "data that now fails a check"
		}
		for _, update := range updates {
			c.compareEdits(input, data, name, update)
		}
	}
	if known < seeds/3 {
		t.Errorf("the release understands only %d of %d schemas", known, seeds)
	}
	c.finish(randomCorrections)
}

func TestResourceFilesStay(t *testing.T) {
	scripts, _ := filepath.Glob(filepath.Join(need.Shared(t, "rdef-cases"), "*[^c].rdef"))
	if len(scripts) == 0 {
		t.Fatal("there are no scripts")
	}
	for _, script := range scripts {
		compiled, decompiled := map[build]string{}, map[build]string{}
		stored := filepath.Join(t.TempDir(), "stored.rsrc")
		for _, b := range []build{today, release} {
			mustOutput(t, "", b.command, "rc", "-I", filepath.Dir(script), "-o", stored, script)
			compiled[b] = string(readFile(t, stored))
		}
		for _, b := range []build{today, release} {
			text := filepath.Join(t.TempDir(), "out.rdef")
			mustOutput(t, "", b.command, "rc", "-d", "-o", text, stored)
			decompiled[b] = string(readFile(t, text))
		}
		if compiled[today] != compiled[release] || decompiled[today] != decompiled[release] {
			t.Errorf("rc treats %s in another way", script)
		}
	}
}

// A difference is a run whose outcome is not the release's.
type difference struct {
	run         string // "ARGUMENTS < INPUT"
	before, now outcome
	edits       editKind
}

// An editKind says how two edits of the same data differ, as the release decodes them.
type editKind int

const (
	anyDifference   editKind = iota
	sameRecords              // only in their bytes
	releaseReframes          // the release's has moved records, and today's has not
)

var recordOffset = regexp.MustCompile(`"_offset":\d+`)

func (d difference) String() string {
	before, now := d.before.stdout, d.now.stdout
	at := 0
	for at < min(len(before), len(now)) && before[at] == now[at] {
		at++
	}
	from := max(at-40, 0)
	return fmt.Sprintf("bdec %s\n  release: status %d, %.120q\n  today:   status %d, %.120q",
		d.run, d.before.status, before[from:], d.now.status, now[from:])
}

type comparison struct {
	t           *testing.T
	done        map[string]bool
	succeeded   int
	differences []difference
}

func newComparison(t *testing.T) *comparison {
	t.Parallel()
	return &comparison{t: t, done: map[string]bool{}}
}

func (c *comparison) compare(input string, data []byte, args ...string) {
	run := strings.Join(args, " ") + " < " + input
	if c.done[run] {
		return
	}
	c.done[run] = true
	before, now := release.run(c.t, data, args...), today.run(c.t, data, args...)
	if before.status == 0 && before.stdout != "" {
		c.succeeded++
	}
	if withoutLineNumbers(before) != withoutLineNumbers(now) {
		c.differences = append(c.differences, difference{run: run, before: before, now: now})
	}
}

func (c *comparison) compareEdits(input string, data []byte, schema, update string) {
	known := len(c.differences)
	c.compare(input, data, "edit", "-s", schema, "-q", update)
	if len(c.differences) == known {
		return
	}
	read := func(data string) outcome {
		return release.run(c.t, []byte(data), "-s", schema, "--header", "--meta")
	}
	d := &c.differences[known]
	original, before, now := read(string(data)), read(d.before.stdout), read(d.now.stdout)
	keepsOffsets := func(edited outcome) bool {
		return slices.Equal(recordOffset.FindAllString(edited.stdout, -1), recordOffset.FindAllString(original.stdout, -1))
	}
	switch {
	case before == now:
		d.edits = sameRecords
	case keepsOffsets(now) && !keepsOffsets(before):
		d.edits = releaseReframes
	}
}

// finish requires a reason for every difference, and a difference for every reason.
func (c *comparison) finish(corrections []correction) {
	if c.succeeded < len(c.done)/3 {
		c.t.Errorf("only %d of %d runs succeed, so little is compared", c.succeeded, len(c.done))
	}
	used := make([]bool, len(corrections))
	for _, d := range c.differences {
		i := slices.IndexFunc(corrections, func(k correction) bool { return k.explains(d) })
		if i < 0 {
			c.t.Error(d)
			continue
		}
		used[i] = true
	}
	for i, k := range corrections {
		if !used[i] {
			c.t.Errorf("no difference needs this correction: %s", k.reason)
		}
	}
}
