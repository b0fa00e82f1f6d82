package outdir

import "testing"

func TestLetterCaseMattersWhereTheDirectorySaysSo(t *testing.T) {
	d := New(t.TempDir(), WithEnding(".xml"))
	inputs := []string{"a.txt", "A.txt", "b.txt", "caf\u00e9.txt", "cafe\u0301.txt"}
	if all := d.sharedNames(inputs, func() bool { return false }); len(all) != 0 {
		t.Errorf("where case counts: %v", all)
	}
	if all := d.sharedNames(inputs, func() bool { return true }); len(all) != 2 {
		t.Errorf("where it does not: %v", all)
	}
}
