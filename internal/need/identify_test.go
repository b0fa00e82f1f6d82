package need

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestToolsAreKnownByWhatTheySay(t *testing.T) {
	sh := Tool(t, "sh")
	for _, c := range []struct{ name, says, complaint string }{
		{"convert", "Version: ImageMagick 7.1.1-43 Q16", ""},
		{"convert", "Version: ImageMagick 6.10.0-1 Q16", ""},
		{"convert", "Version: ImageMagick 6.8.9-9 Q16", "is version 6.8.9, and the tests need 6.9 or later"},
		{"convert", "usage: convert FROM TO", "is another program"},
		{"convert", "", "is another program"},
		{"parallel", "parallel: invalid option", "is another program"},
		{"tar", "bsdtar 3.7.4 - libarchive 3.7.4", "is another program"},
		{"jq", "jq-1.7.1", "is version 1.7.1"},
		{"jq", "jq-1.8", ""},
		{"jq", "jq-2.0", ""},
	} {
		dir := t.TempDir()
		t.Setenv("PATH", dir)
		if err := os.WriteFile(filepath.Join(dir, c.name), []byte("#!"+sh+"\necho '"+c.says+"' >&2\n"), 0o700); err != nil {
			t.Fatal(err)
		}
		_, err := tools[c.name].find(c.name)
		if (err == nil) != (c.complaint == "") || err != nil && !strings.Contains(err.Error(), c.complaint) {
			t.Errorf("a %s that says %q gives %v, want %q", c.name, c.says, err, c.complaint)
		}
	}
}

func TestEachOldestVersionHasAGroup(t *testing.T) {
	for name, row := range tools {
		if groups := regexp.MustCompile(row.says).NumSubexp(); row.oldest != "" && groups != 1 {
			t.Errorf("the pattern for %s has %d groups, want one for the version", name, groups)
		}
	}
}

// A verdict notes how a test would have ended.
type verdict struct {
	testing.TB
	ended string
}

func (v *verdict) Skip(...any)  { v.ended = "skipped" }
func (v *verdict) Fatal(...any) { v.ended = "failed" }

func TestAWrongToolSkipsUnlessThatIsForbidden(t *testing.T) {
	find := finders["convert"]
	defer func() { finders["convert"] = find }()
	finders["convert"] = func() (string, error) { return "", os.ErrInvalid }
	for _, c := range []struct{ noSkip, commands, want string }{
		{"", "convert a b", "skipped"},
		{"", "for f in a b; do convert $f c; done", "skipped"},
		{"", "echo convert a b", ""},
		{"1", "echo | convert - b", "failed"},
	} {
		t.Setenv("BDEC_NO_SKIP", c.noSkip)
		v := &verdict{TB: t}
		ToolsOf(v, c.commands)
		if v.ended != c.want {
			t.Errorf("%+v: the test has %q", c, v.ended)
		}
	}
}
