package main

import (
	"path/filepath"
	"testing"
)

func TestExamplesCheckWithoutWarnings(t *testing.T) {
	schemas, _ := filepath.Glob(example("*.ini"))
	if o := runBdec(t, nil, append([]string{"check"}, schemas...)...); o != (outcome{}) {
		t.Errorf("status %d\n%s%s", o.status, o.stdout, o.stderr)
	}
}
