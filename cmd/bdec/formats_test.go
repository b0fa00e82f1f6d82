package main

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bdec/schema/formats"
)

func TestWordsAgreeWithOd(t *testing.T) {
	data := make([]byte, 64)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	for name, size := range map[string]int{"db": 1, "dw": 2, "dd": 4} {
		for order, flag := range map[string]string{"little": "-DLITTLE", "big": "-DBIG"} {
			want := strings.Fields(runPeer(t, data, "od", "-v", "-An", fmt.Sprint("-tu", size), "--endian="+order))
			sameRecords(t, strings.Fields(runBdec(t, data, "-f", name, flag, "-q", ".[]").stdout), want)
		}
	}
}

var formatsWithNoHeader = strings.Fields("bmessage db dd dw itch50 mavlink mpegts ubx wtmp")

func TestEveryFormat(t *testing.T) {
	list := runBdec(t, nil, "formats").stdout
	prose := []byte(strings.Repeat("These are not the bytes that you are looking for.\n", 200))
	for _, name := range formats.Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if line := fmt.Sprintf("%-8s %s\n", name, formats.Summary(name)); !strings.Contains(list, line) || len(line) > 81 {
				t.Errorf("the list lacks this line, or it is too long: %s", line)
			}
			copied := writeFile(t, t.TempDir(), "copy"+filepath.Ext(formats.Format(name).Name), []byte(runBdec(t, nil, "formats", name).stdout))
			if o := runBdec(t, nil, "check", copied); o != (outcome{}) {
				t.Errorf("its copy does not pass the check: %v", o)
			}
			empty := runBdec(t, nil, "-f", name, "-o", "csv")
			if strings.Count(empty.stdout, "\n") != 1 {
				t.Errorf("it makes no table of no input: %+v", empty)
			}
			if slices.Contains(formatsWithNoHeader, name) {
				if empty.status != statusOK || empty.stderr != "" {
					t.Errorf("no input is no fault, but gives %+v", empty)
				}
			} else if empty.status != statusNonconforming || !strings.Contains(empty.stderr, "the input is empty") {
				t.Errorf("no input lacks the header, but gives %+v", empty)
			}
			first, _, _ := strings.Cut(runBdec(t, prose, "-f", name).stderr, "\n")
			if anyBytes := len(name) == 2; anyBytes != (first == "") || !anyBytes && !strings.Contains(first, "this is not "+name) {
				t.Errorf("of a text it says %q", first)
			}
		})
	}
}
