package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestBDPLTransportStreamAgreesWithFfprobe(t *testing.T) {
	t.Parallel()
	path := ffmpegTransportStream(t, "-c:a aac -muxrate 1000000")
	var probe struct {
		Streams []struct {
			ID    string
			Index int
		}
		Packets []struct {
			Stream int `json:"stream_index"`
			Pos    string
		}
	}
	listing := runPeer(t, nil, "ffprobe", "-v", "error", "-show_entries", "stream=id,index:packet=stream_index,pos", "-of", "json", path)
	if err := json.Unmarshal([]byte(listing), &probe); err != nil {
		t.Fatal(err)
	}
	// ffprobe gives a position to the first frame of each unit.
	want, got := map[uint64]uint64{}, map[uint64]uint64{}
	for _, p := range probe.Packets {
		if p.Pos != "" {
			want[number(t, p.Pos, 10)] = number(t, probe.Streams[p.Stream].ID, 0)
		}
	}
	type packet struct {
		PID, Counter uint64
		Start        int `json:"payload_unit_start"`
		HasPayload   int `json:"has_payload"`
	}
	packets := decodeClean[packet](t, path, "-s", example("mpegts.bdl"))
	for i, p := range packets {
		if p.Start == 1 && slices.Contains(slices.Collect(maps.Values(want)), p.PID) {
			got[uint64(188*i)] = p.PID
		}
	}
	if len(want) < 10 || !maps.Equal(got, want) {
		t.Errorf("units start at %v, and for ffprobe at %v", got, want)
	}

	lost := slices.IndexFunc(packets, func(p packet) bool { return p.PID == 0x100 && p.Counter == 2 && p.HasPayload == 1 })
	damaged := writeFile(t, t.TempDir(), "lost.ts", slices.Delete(readFile(t, path), 188*lost, 188*lost+188))
	report := runPeer(t, nil, "sh", "-c", `ffprobe -v debug -show_packets "$0" 2>&1 | grep "Continuity check" | head -1`, damaged)
	o := runBdec(t, nil, "run", example("mpegts.bdl"), damaged)
	if !strings.Contains(report, "pid 256 expected 2 got 3") || o.status != 1 || !regexp.MustCompile(`\Apacket \d+ of PID 256 has the counter 3, not 2\n\z`).MatchString(o.stdout) {
		t.Errorf("a lost packet gives %v, and ffprobe says %q", o, report)
	}
}

var dumpedEntry = regexp.MustCompile(`(?m)^(?:Directory \d+:|(?:\w+ \()?(\d+)\)? (?:\(0x\w+\) )?\w+ \((\d+)\) (\d+)<(\d*))`)

func TestBDPLTIFFAgreesWithTiffdump(t *testing.T) {
	t.Parallel()
	for _, order := range []string{"lsb", "msb"} {
		path := convertImage(t, "pages.tif", "rose: rose: -scale 50% rose: -define tiff:endian="+order)
		var want, got []string
		for _, m := range dumpedEntry.FindAllStringSubmatch(runPeer(t, nil, "tiffdump", path), -1) {
			if m[3] != "1" || m[2] != "3" && m[2] != "4" {
				m[4] = ""
			}
			want = append(want, strings.TrimSpace(strings.Join(m[1:], " ")))
		}
		type directory struct {
			Entries []struct{ Tag, Kind, Values, Value uint64 }
		}
		for _, d := range decodeClean[directory](t, path, "-s", example("tiff.bdl"), "--root", "directory") {
			got = append(got, "")
			for _, e := range d.Entries {
				if got = append(got, fmt.Sprint(e.Tag, e.Kind, e.Values)); e.Values == 1 && (e.Kind == 3 || e.Kind == 4) {
					got[len(got)-1] += fmt.Sprint(" ", e.Value)
				}
			}
		}
		sameRecords(t, got, want)
	}
	circle := spacedHex(t, "4949 2a00 08000000  0000 0e000000  0000 08000000")
	if o := runBdec(t, circle, "run", example("tiff.bdl")); o != (outcome{stderr: "the directories form a circle\n", status: 1}) {
		t.Errorf("a circle gives %v", o)
	}
}

func TestBDPLID3AgreesWithFfprobe(t *testing.T) {
	t.Parallel()
	frames := strings.NewReplacer("TAG:title", "TIT2", "TAG:artist", "TPE1", "TAG:album", "TALB", "TAG:encoder", "TSSE")
	for _, version := range []string{"3", "4"} {
		path := filepath.Join(t.TempDir(), "tagged.mp3")
		runPeer(t, nil, "ffmpeg", "-v", "error", "-f", "lavfi", "-i", "sine=d=0.2", "-id3v2_version", version,
			"-metadata", "title=Grüße € 𝄞", "-metadata", "artist=plain", "-metadata", "album="+strings.Repeat("long ", 60), path)
		want := frames.Replace(runPeer(t, nil, "ffprobe", "-v", "error", "-show_entries", "format_tags", "-of", "default=nw=1", path))
		if o := runBdec(t, readFile(t, path), "run", example("id3.bdl")); o != (outcome{stdout: want}) || strings.Count(want, "\n") != 4 {
			t.Errorf("version %s gives %v, want %q", version, o, want)
		}
	}
}

func TestBDPLChangesOneField(t *testing.T) {
	t.Parallel()
	dir, path := t.TempDir(), ffmpegTransportStream(t, "-c:a mp2")
	copied := filepath.Join(dir, "copy.ts")
	program := writeFile(t, dir, "pid.bdl", fmt.Appendf(nil, `
		struct packet { byte sync; bit[3] flags; bit[13] pid; byte[185] rest; }[*] packets;
		file in, out;
		read("whatever.ts", in);
		packets = in;
		packets[5].pid = 0x1abc;
		out = packets;
		write(%q, out);`, copied))
	if o := runBdec(t, nil, "run", program, path); o.status != statusUsage || !strings.Contains(o.stderr, "--allow-files") || isFile(copied) {
		t.Errorf("without --allow-files: %v", o)
	}
	want := readFile(t, path)
	want[5*188+1], want[5*188+2] = want[5*188+1]&0xe0|0x1a, 0xbc
	// The second run replaces its own input.
	for _, from := range []string{path, copied} {
		if o := runBdec(t, nil, "run", "--allow-files", program, from); o != (outcome{}) || !bytes.Equal(readFile(t, copied), want) {
			t.Errorf("from %s: %v, or other bytes have changed", from, o)
		}
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 2 {
		t.Errorf("left behind: %v", entries)
	}
}
