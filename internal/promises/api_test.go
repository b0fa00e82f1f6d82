//go:build promises

package promises

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestExportedNamesStay(t *testing.T) {
	scratch := t.TempDir()
	apidiff := filepath.Join(scratch, "apidiff")
	exported := filepath.Join(scratch, "release.api")
	mustOutput(t, today.tree, "go", "build", "-modfile=.ci/tools.mod", "-o", apidiff, "golang.org/x/exp/cmd/apidiff")
	mustOutput(t, release.tree, apidiff, "-m", "-w", exported, "bdec")
	report := mustOutput(t, today.tree, apidiff, "-m", "-incompatible", exported, "bdec")
	for line := range strings.Lines(string(report)) {
		t.Errorf("apidiff: %s", line)
	}
}
