//go:build promises

package promises

import (
	"archive/zip"
	"bytes"
	"image"
	"image/color/palette"
	"image/gif"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bdec/internal/need"
)

// A specimen is an input, and a way to describe it.
type specimen struct {
	name   string
	data   []byte
	schema []string
}

// specimens describes each input by every bundled format and example that fits it.
func specimens(t *testing.T) (all []specimen) {
	t.Helper()
	add := func(name string, data []byte, schemas ...string) {
		for _, s := range schemas {
			for _, flags := range schemaFlags(s) {
				all = append(all, specimen{name, data, flags})
			}
		}
	}
	shared := func(pattern string, schemas ...string) {
		paths, _ := filepath.Glob(filepath.Join(need.Shared(t, filepath.Dir(pattern)), filepath.Base(pattern)))
		if paths == nil {
			t.Fatalf("no file is named like %s", pattern)
		}
		for _, path := range paths {
			add(filepath.Base(path), readFile(t, path), schemas...)
		}
	}
	generated := func(kind string, schemas ...string) {
		add(kind, mustOutput(t, "", generator, kind, "40"), schemas...)
	}

	shared("samples/*.pcap", "pcap", "examples/pcap.ini")
	shared("samples/*.png", "png", "examples/png.ini")
	shared("samples/*.tar", "tar", "examples/tar.ini")
	shared("samples/*.wav", "wav")
	shared("samples/*.ubx", "ubx", "examples/ubx.ini")
	shared("samples/*.tlog", "mavlink")
	shared("samples/wtmp*", "wtmp", "examples/wtmp.ini", "examples/wtmp-plain.ini")
	shared("samples/itch50*", "itch50")
	shared("samples/accounts.ebcdic", "examples/accounts.ini")
	shared("samples/numtypes.ebcdic", "cmd/bdec/testdata/numtypes.ini")
	shared("rdef-cases/1[2-5]*.rsrc", "rsrc")

	generated("ticks", "examples/ticks.ini", "scripts/bench/layouts/fixed.bdl", "db", "dw", "dd")
	generated("ticks.gz", "examples/ticks.ini")
	generated("ticks.zst", "examples/ticks.ini")
	generated("sensors", "examples/sensors.ini")
	generated("readings", "scripts/bench/layouts/readings.ini")
	generated("logs", "scripts/bench/layouts/logs.ini")
	generated("pcap", "pcap", "scripts/bench/layouts/varying.bdl")
	generated("mpegts", "mpegts", "examples/mpegts.bdl")
	generated("times", "examples/times.bellows")
	generated("nodes", "examples/nodes.ini")

	jobs := filepath.Join(release.tree, "jobs.b2v")
	if err := os.WriteFile(jobs, mustOutput(t, "", generator, "jobs", "20"), 0o666); err != nil {
		t.Fatal(err)
	}
	generated("trace", "jobs.b2v")

	capture, picture := need.Shared(t, "samples/eth_tcp.pcap"), need.Shared(t, "samples/4x4.png")
	add("editcap", mustOutput(t, "", need.Tool(t, "editcap"), "-F", "pcapng", capture, "-"), "pcapng")
	add("convert.bmp", mustOutput(t, "", need.Tool(t, "convert"), picture, "bmp:-"), "bmp")
	add("convert.tiff", mustOutput(t, "", need.Tool(t, "convert"), picture, "tiff:-"), "examples/tiff.bdl")
	add("true", readFile(t, "/bin/true"), "elf")
	add("picture.gif", gifFile(t), "gif")
	add("archive.zip", zipFile(t), "zip")
	add("dos.img", diskImage(t, "dos"), "mbr", "examples/mbr.ini")
	add("gpt.img", diskImage(t, "gpt"), "gpt")
	return all
}

// schemaFlags gives a bundled format twice: today's, and the release's as a file that a user has kept.
func schemaFlags(schema string) [][]string {
	if strings.Contains(schema, ".") {
		return [][]string{{"-s", schema}}
	}
	flags := [][]string{{"-f", schema}}
	if !slices.Contains([]string{"rsrc", "bmessage"}, schema) {
		flags = append(flags, []string{"-s", "schema/formats/" + schema + ".ini"})
	}
	return flags
}

func gifFile(t *testing.T) []byte {
	t.Helper()
	frame := image.NewPaletted(image.Rect(0, 0, 5, 3), palette.WebSafe)
	var file bytes.Buffer
	if err := gif.EncodeAll(&file, &gif.GIF{Image: []*image.Paletted{frame, frame}, Delay: []int{1, 2}}); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func zipFile(t *testing.T) []byte {
	t.Helper()
	var file bytes.Buffer
	w := zip.NewWriter(&file)
	if err := w.AddFS(os.DirFS(filepath.Join(release.tree, "scripts/bench/layouts"))); err != nil {
		t.Fatal(err)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func diskImage(t *testing.T, label string) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "disk")
	if err := os.WriteFile(path, make([]byte, 256<<10), 0o666); err != nil {
		t.Fatal(err)
	}
	script := `printf 'label: %s\n,40\n,40\n' "$1" | "$2" -q "$3"`
	mustOutput(t, "", "sh", "-c", script, "sh", label, need.Tool(t, "sfdisk"), path)
	return readFile(t, path)
}
