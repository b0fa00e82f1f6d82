package syntax

import "testing"

func TestTryStopsOnlyTheInnermostUnwinding(t *testing.T) {
	inner := true
	if outer := Try(func() { inner = Try(Unwind) }); inner || !outer {
		t.Errorf("inner = %v and outer = %v, want false and true", inner, outer)
	}
}

func TestTryHidesNoBug(t *testing.T) {
	defer func() {
		if r := recover(); r != "bug" {
			t.Errorf("recovered %v, want the bug", r)
		}
	}()
	Try(func() { panic("bug") })
}
