package schema

import "testing"

func TestFirstSymbolWins(t *testing.T) {
	table := NewSymbols([]Symbol{{"z", 20}, {"alias", 20}, {"a", 10}, {"z", 30}})
	if addr, ok := table.Lookup("z"); addr != 20 || !ok {
		t.Errorf("z is at %d, want 20", addr)
	}
	for addr, want := range map[uint64]Symbol{9: {}, 10: {"a", 10}, 19: {"a", 10}, 25: {"z", 20}, 99: {"z", 30}} {
		if got, ok := table.Nearest(addr); got != want || ok != (want.Name != "") {
			t.Errorf("nearest to %d: got %v, want %v", addr, got, want)
		}
	}
}
