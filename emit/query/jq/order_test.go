package jq

import (
	"runtime"
	"testing"
)

// A query over endless input must not keep the objects that it has finished with.
func TestOrdersLetGoOfDeadObjects(t *testing.T) {
	var o Orders
	kept := o.Object([]any{"z", "a"}, map[string]any{"a": 1, "z": 2})
	const made = 400_000
	for i := range made {
		if o.Object([]any{"b", "a"}, map[string]any{"a": i, "b": i}); i%20_000 == 0 {
			runtime.GC()
		}
	}
	if len(o.known) > made/4 {
		t.Errorf("%d of %d orders are still held", len(o.known), made)
	}
	if got := string(o.AppendJSON(nil, kept)); got != `{"z":2,"a":1}` {
		t.Errorf("the live object prints as %s", got)
	}
	// These take the addresses of the dead, and must not take their order.
	for range 10_000 {
		if got := string(o.AppendJSON(nil, map[string]any{"a": 1, "b": 2})); got != `{"a":1,"b":2}` {
			t.Fatalf("an object with no order prints as %s", got)
		}
	}
}
