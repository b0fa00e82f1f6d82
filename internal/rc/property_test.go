package rc

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bdec/decode/rsrc"
	"bdec/internal/bmessage"
	"bdec/schema"
)

type generator struct{ *rand.Rand }

func pick[T any](g generator, from ...T) T { return from[g.IntN(len(from))] }

func (g generator) bytes(n int, from string) []byte {
	data := make([]byte, n)
	for i := range data {
		if data[i] = byte(g.Uint32()); from != "" {
			data[i] = from[g.IntN(len(from))]
		}
	}
	return data
}

func (g generator) name() string {
	return pick(g, "", "class", "add_on", "R_x", "plain", string(g.bytes(1+g.IntN(5), "ab_ \"\\\n\r\t\xe9")))
}

func (g generator) code() bmessage.Code {
	const codes = "BOOLBYTEUBYTSHRTUSHTLONGULNGLLNGULLGOFFTSIZTTIMEFLOTDBLECSTRCSTRMIMSRAWTMSGGMSGGBPNTRECTRGBCICONMICNPNG ANYT'\"\\x\xff\x00\n1"
	return bmessage.CodeOf(codes[4*g.IntN(len(codes)/4):])
}

func (g generator) data(depth int) []byte {
	switch g.IntN(6) {
	case 0:
		return g.bytes(pick(g, 0, 1, 2, 4, 8, 16, 33, 256, 340, 680, 1024), pick(g, "", "\x00\x00\x00\x01"))
	case 1:
		return append(g.bytes(pick(g, 0, 5, 63, 64, 130), pick(g, "ab", "a\x00", "a\x01\"\\\n\r\xc3")), pick(g, "\x00", "\x00", "")...)
	case 2:
		x := pick(g, 0.1, 1e39, -1e39, math.NaN(), 1234567, 0.5, g.NormFloat64())
		return pick(g, binary.LittleEndian.AppendUint32(nil, math.Float32bits(float32(x))), binary.LittleEndian.AppendUint64(nil, math.Float64bits(x)))
	case 3:
		return []byte(pick(g, "Widget\x00", "message\x00"))
	}
	m := bmessage.Message{What: pick[uint32](g, 0, 7, 0x64656d6f)}
	for range g.IntN(5 - depth) {
		f := bmessage.Field{Name: g.name(), Code: g.code()}
		for range 1 + g.IntN(2) {
			f.Items = append(f.Items, bmessage.Item{Data: g.data(depth + 1)})
		}
		m.Fields = append(m.Fields, f)
	}
	if g.IntN(3) == 0 {
		m.Fields = append(m.Fields, bmessage.Field{Name: "class", Code: bmessage.CodeOf("CSTR"), Items: []bmessage.Item{{Data: []byte(pick(g, "View\x00", "type\x00"))}}})
	}
	return m.Flatten()
}

func (g generator) resource(id int32) bmessage.Resource {
	r := bmessage.Resource{Key: bmessage.Key{Code: g.code(), ID: id}, Name: g.name(), Data: g.data(0)}
	if g.IntN(20) == 0 {
		r.Code, r.Data = bmessage.CodeOf("FLOT"), binary.LittleEndian.AppendUint32(nil, pick(g, 0x7f800000, 0xff800000, g.Uint32()))
	} else if g.IntN(3) == 0 {
		special := pick(g, "MIMSAPP_SIG", "VICNICON", "ICONL:STD_ICON", "MICNM:STD_ICON", "MSGGFILE_TYPES", "APPFAPP_FLAGS", "APPVAPP_VERSION")
		r.Code, r.Name = bmessage.CodeOf(special), "BEOS:"+special[4:]
		if size := map[string]int{"ICON": 1024, "MICN": 256, "APPF": 4, "APPV": 340}[special[:4]]; size > 0 && g.IntN(4) > 0 {
			r.Data = g.bytes(size, pick(g, "\x00\x00\x00\x01a", "\x00", ""))
		}
	}
	return r
}

func TestRandomResourcesRoundTrip(t *testing.T) {
	dir, spelt := t.TempDir(), ""
	for seed := range uint64(150) {
		g := generator{rand.New(rand.NewPCG(seed, 0))}
		var resources []bmessage.Resource
		for _, id := range []int32{1, 101, -7, 0, math.MinInt32, 2, 3, 4, 5, 6} {
			resources = append(resources, g.resource(id))
		}
		want, _ := rsrc.File(resources)
		stem := filepath.Join(dir, fmt.Sprint(seed))
		j := Job{Diagnostics: &schema.Diagnostics{}, Inputs: []string{"-"}, Stdin: bytes.NewReader(want), Output: stem, AutoNames: seed%2 == 0}
		j.Decompile()
		j.Inputs = []string{stem + ".rdef"}
		j.Compile()
		text, _ := os.ReadFile(stem + ".rdef")
		if got, _ := os.ReadFile(stem + ".rsrc"); !bytes.Equal(got, want) || j.String() != "" {
			t.Fatalf("seed %d does not compile back:\n%s%s", seed, j.String(), text)
		}
		spelt += string(text)
	}
	// Hex alone would pass too.
	for _, form := range []string{"archive", "message(7) {", "app_version {", "app_flags B_", "(double)", "point {", "1e999", "#'CSTR' array {"} {
		if !strings.Contains(spelt, form) {
			t.Errorf("no script has %q", form)
		}
	}
}
