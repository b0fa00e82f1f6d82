package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestDocumentIsTheSameOnTwoThreads(t *testing.T) {
	text := workload(t, "times", "40000")
	spoilt := slices.Concat(text[:len(text)*3/4], []byte(" ? ? ? ?"), text[len(text)*3/4:])
	packed := []byte{}
	for i := range 10_000 {
		member := compress(t, "zlib", fmt.Appendf(nil, "%020d", i))
		packed = append(append(packed, byte(len(member))), member...)
	}
	schema := writeFile(t, t.TempDir(), "s.ini", []byte(`def IN { buf 18 asc "text"  n16 valid "v!=0x3939" "v" }
		def OUT { n8 "n"  IN within n as zlib "in" }  def main { ... OUT "all" }`))
	for _, c := range []struct {
		data   []byte
		status status
		args   []string
	}{
		{text, statusOK, []string{"-s", example("times.bellows")}},
		{text, statusOK, []string{"-s", example("times.bellows"), "-q", ".shifts[-1]"}},
		{spoilt, statusNonconforming, []string{"-s", example("times.bellows"), "-o", "ndjson"}},
		{workload(t, "pcap", "5000"), statusOK, []string{"-f", "pcap", "--whole"}},
		{packed, statusNonconforming, []string{"--whole", "-s", schema}},
		{text, statusOK, []string{"--whole", "-e", `buf ... "all"`}},
	} {
		path := writeFile(t, t.TempDir(), "in", c.data)
		one, two := decodeFile(t, path, append(c.args, "-j1")...), decodeFile(t, path, append(c.args, "-j2")...)
		if one != two || one.status != c.status || !strings.HasSuffix(one.stdout, "\n") {
			t.Errorf("%q: one thread gives %.300v\nand two give %.300v", c.args, one, two)
		}
	}
}
