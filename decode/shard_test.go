package decode_test

import (
	"slices"
	"strings"
	"testing"

	"bdec/decode"
)

// shardsAgree cuts at random places, and reports whether more than one shard had records.
func (c *trial) shardsAgree(t *testing.T, data []byte) bool {
	t.Helper()
	s := c.setup
	s.delivery, s.threads = byFile, 1+c.r.IntN(2)
	if plan, err := decode.NewPlan(c.ir, s.options()); err != nil || plan.CanShard() != nil {
		return false
	}
	whole, cuts := s.run(t, c.ir, data), []uint64{0, decode.Nowhere}
	for range 4 {
		cuts = append(cuts, 1+c.r.Uint64N(uint64(len(data)+1)))
	}
	slices.Sort(cuts)
	var joined outcome
	filled := 0
	for i := range len(cuts) - 1 {
		s.shard = &decode.Shard{From: cuts[i], To: cuts[i+1], Header: i == 0}
		part := s.run(t, c.ir, data)
		joined.out, joined.notes, filled = joined.out+part.out, append(joined.notes, part.notes...), filled+count(part.out != "")
	}
	if d := difference(joined.out, whole.out); d != "" {
		t.Fatalf("cut at %v, the records differ at %s\n%.600s", cuts, d, whole.messages())
	}
	said := slices.Sorted(strings.Lines(joined.messages()))
	for line := range strings.Lines(whole.messages()) {
		if _, found := slices.BinarySearch(said, line); !found {
			t.Fatalf("cut at %v, no shard says %s", cuts, line)
		}
	}
	if got, want := joined.verdict(), whole.verdict(); got.nonconforming != want.nonconforming {
		t.Fatalf("cut at %v, the input is %+v, and should be %+v\n%.600s", cuts, got, want, joined.messages())
	}
	return filled > 1
}

func TestShardsJoinToTheWhole(t *testing.T) {
	t.Parallel()
	split := 0
	trials := forSeeds(t, 4, func(t *testing.T, c *trial) {
		c.chooseEngineOptions()
		size := 600
		if c.oneIn(25) {
			size = 400 << 10
		}
		for i, data := range c.inputs(size, 2) {
			split += count(c.shardsAgree(t, data) && i == 0)
		}
	})
	atLeast(t, 30, split, trials, "have records in several shards")
}
