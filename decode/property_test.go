package decode_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"bdec/decode"
	"bdec/internal/randschema"
	"bdec/schema"
)

var (
	seedCount = flag.Uint64("seeds", 1500, "how many random schemas the properties try")
	firstSeed = flag.Uint64("first-seed", 0, "the seed of the first of them")
)

// A trial is a random schema with random options.
type trial struct {
	*randschema.Schema
	ir    *schema.Schema
	seed  uint64
	r     *rand.Rand
	setup setup
}

// forSeeds runs check on a share of the seeds, each in a test of its own.
func forSeeds(t *testing.T, oneIn uint64, check func(*testing.T, *trial)) (count int) {
	for seed := *firstSeed; seed < *firstSeed+max(*seedCount/oneIn, 1); seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			c := &trial{Schema: randschema.New(seed, randschema.Shape(seed%uint64(randschema.Shapes))), seed: seed}
			var err error
			if c.ir, err = c.Compile(); err != nil {
				t.Fatal(err)
			}
			c.r = rand.New(rand.NewPCG(seed, 0))
			c.setup.All, c.setup.Meta, c.setup.Numeric, c.setup.Depth = c.oneIn(4), c.oneIn(4), c.oneIn(8), 1+c.r.IntN(6)
			defer func() {
				if t.Failed() {
					t.Logf("-first-seed %d -seeds 1, with %+v\n%s", seed, c.setup, c.Text)
				}
			}()
			count++
			check(t, c)
		})
	}
	return count
}

func (c *trial) oneIn(n int) bool { return c.r.IntN(n) == 0 }

// chooseRecords may change what a record is, and which are printed.
func (c *trial) chooseRecords(most uint64) {
	switch c.r.IntN(8) {
	case 0:
		c.setup.Once = true
	case 1, 2:
		if c.Shape != randschema.Document {
			c.setup.skip, c.setup.limit = c.r.Uint64N(most), c.r.Uint64N(2*most)
		}
	}
}

// inputs returns data that should conform, and damaged copies of it.
func (c *trial) inputs(size, damaged int) [][]byte {
	all := [][]byte{c.Data(c.seed, size)}
	for range damaged {
		all = append(all, randschema.Damage(c.r.Uint64(), all[0]))
	}
	return all
}

// atLeast fails if the generator has stopped reaching what a property is about.
func atLeast(t *testing.T, percent, hits, trials int, what string) {
	t.Helper()
	if t.Logf("%d of %d %s", hits, trials, what); trials >= 20 && 100*hits < percent*trials {
		t.Errorf("that is under %d%%", percent)
	}
}

// agreesWithPlain runs the engine and the plain evaluator, and returns the engine's outcome.
// Nothing is compared if the plain evaluator is unsure, so a caller must count how often that is.
func (s setup) agreesWithPlain(t *testing.T, ir *schema.Schema, data []byte) (got outcome, compared bool) {
	t.Helper()
	got = s.run(t, ir, data)
	want, verdict, sure := evaluate(ir, s, data)
	switch d := difference(withPlainPaths(withoutCauses(got.out)), withPlainPaths(want)); {
	case !sure:
	case d != "":
		t.Fatalf("the records differ at %s\n%.600s", d, got.messages())
	case got.verdict() != verdict:
		t.Fatalf("the input is %+v, and should be %+v\n%.600s", got.verdict(), verdict, got.messages())
	}
	return got, sure
}

func TestEngineAgreesWithPlainEvaluator(t *testing.T) {
	t.Parallel()
	var conforming, traced, spoiled, ended int
	var inputs, compared, comparedRecords int
	trials := forSeeds(t, 1, func(t *testing.T, c *trial) {
		c.chooseRecords(5)
		for i, data := range c.inputs(400, 3) {
			got, sure := c.setup.agreesWithPlain(t, c.ir, data)
			inputs++
			compared += count(sure)
			comparedRecords += count(sure && got.out != "")
			switch i {
			case 0:
				conforming += count(!got.verdict().nonconforming && got.out != "")
				traced += count(got.traced > 0)
				spoiled += count(strings.Contains(got.out, `"_error"`))
			case 1:
				ended += count(got.verdict().ended)
			}
		}
	})
	atLeast(t, 95, compared, inputs, "inputs are compared")
	atLeast(t, 70, comparedRecords, inputs, "inputs are compared and have records")
	atLeast(t, 50, conforming, trials, "conform")
	atLeast(t, 40, traced, trials, "reach a trace")
	atLeast(t, 5, spoiled, trials, "have an _error")
	atLeast(t, 10, ended, trials, "end in a fault when damaged")
}

var (
	invalidList = regexp.MustCompile(`"_invalid":\[.*`)
	keyNumber   = regexp.MustCompile(`_\d+`)
)

// withPlainPaths takes the numbers of repeated names out of _invalid, where the
// plain evaluator has none.
func withPlainPaths(out string) string {
	return invalidList.ReplaceAllStringFunc(out, func(list string) string { return keyNumber.ReplaceAllString(list, "") })
}

func count(b bool) int { return int(schema.Truth(b)) }

// chooseEngineOptions adds those that the plain evaluator lacks.
func (c *trial) chooseEngineOptions() {
	c.setup.Header, c.setup.OmitBytes = c.oneIn(3), c.oneIn(8)
	if c.oneIn(4) {
		c.setup.OnInvalid = decode.Drop + decode.OnInvalid(c.r.IntN(2))
	}
	if c.oneIn(4) {
		c.setup.Each = c.somePath(c.ir.Def("main"), 3)
		if _, err := decode.NewPlan(c.ir, c.setup.options()); err != nil {
			c.setup.Each = ""
		}
	}
}

func (c *trial) somePath(d *schema.Def, depth int) string {
	f := d.Fields[c.r.IntN(len(d.Fields))]
	for try := 0; try < 5 && f.Inner() == nil && !f.IsArray(); try++ {
		f = d.Fields[c.r.IntN(len(d.Fields))]
	}
	if f.Inner() == nil || depth == 1 || c.oneIn(3) {
		return f.Name
	}
	return f.Name + "." + c.somePath(f.Inner(), depth-1)
}

func TestEveryWayGivesTheSameBytes(t *testing.T) {
	t.Parallel()
	forSeeds(t, 4, func(t *testing.T, c *trial) {
		c.chooseRecords(5)
		c.chooseEngineOptions()
		for _, data := range c.inputs(600, 2) {
			c.setup.sameInEveryWay(t, c.ir, data)
		}
	})
}

func TestThreadsGiveTheSameBytes(t *testing.T) {
	t.Parallel()
	shared := 0
	trials := forSeeds(t, 60, func(t *testing.T, c *trial) {
		c.chooseRecords(8000)
		c.chooseEngineOptions()
		for i, data := range c.inputs(250<<10, 1) {
			got := c.setup.sameInEveryWay(t, c.ir, data)
			shared += count(i == 0 && got.encoders > 1)
		}
	})
	atLeast(t, 20, shared, trials, "reach the threads")
}
