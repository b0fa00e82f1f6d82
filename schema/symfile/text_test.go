package symfile

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"bdec/schema"
)

func tempFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "sym")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func show(list []schema.Symbol) string {
	var words []string
	for _, s := range list {
		words = append(words, fmt.Sprintf("%s=%x", s.Name, s.Addr))
	}
	return strings.Join(words, "; ")
}

func inUTF16(text string, order binary.AppendByteOrder) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
		b = order.AppendUint16(b, unit)
	}
	return string(b)
}

func TestFormats(t *testing.T) {
	for _, c := range []struct{ format, text, want string }{
		{"", "", ""},
		{"", "tick 2000a0\n\n  tock\t0X1F overlay 2\nlast ffffffffffffffff", "tick=2000a0; tock=1f; last=ffffffffffffffff"},
		{"arm", "cafe 10\nbeef a\n", "cafe=10; beef=a"},
		{"ksyms", "cafe 10\n", "10=cafe"},
		{"ksyms", "c010 tick more words\nc020 x\nc030 y [mod]\nc040 face b\t[mod]\n", "tick=c010; x=c020; y=c030; face=c040"},
		{"ksyms", "ffffffffc0001000 t probe\t[e1000]\nffffffff81000000 w weak\n", "probe=ffffffffc0001000; weak=ffffffff81000000"},
		{"ksyms", "10 a_R01234567\n", "a_R01234567=10"},
		{"ksyms_R", "10 a_R01234567\n20 T b_R0123456789abcdef\n30 c_R0123456\n40 d_R0123456A\n50 _R01234567\n", "a=10; b=20; c_R0123456=30; d_R0123456A=40; _R01234567=50"},
		{"ksyms_Rsmp_", "10 a_Rsmp_01234567\n20 b_R01234567\n", "a=10; b_R01234567=20"},
		{"ksyms_R2gig_", "10 a_R2gig_01234567\n", "a=10"},
		{"ksyms_Rsmp2gig_", "10 a_Rsmp2gig_01234567\n", "a=10"},
		{"nm", "\nmy file.o:\n         U puts\n         w weak\n00000000 a f.c\n00000004 C common\n40001000 A UART\n", "UART=40001000"},
		{"nm", "10 B stdout@GLIBC_2.2.5\n20 T f@@V1\n30 T _f@8\n40 D ?x@@YAHA\n50 T main\t/src/a.c:3\n", "stdout=10; f=20; _f@8=30; ?x@@YAHA=40; main=50"},
		{"aix_nm", `libx.a[shr.o]:
.main                T   268435456         213
.printf              U           -
.ns::f(int, char *)  T*  268435712
count                d   536871168           4
count                D   536870912           4
hex                  B 0x20000200 0x00000004
local                L           8           4
main.c               f           -
`, ".main=10000000; .ns::f(int, char *)=10000100; count=20000000; hex=20000200; count=20000100"},

		{"arm", "\ufeffa 1 \r\nb 2\rc 3\t\r\n\x1a\x00junk", "a=1; b=2; c=3"},
		{"arm", inUTF16("é 1\r\nb 2\r\n\x1a", binary.LittleEndian), "é=1; b=2"},
		{"arm", inUTF16("é 1\r\nb 2", binary.BigEndian), "é=1; b=2"},
	} {
		list, err := Read(tempFile(t, c.text), c.format, 0)
		if got := show(list); err != nil || got != c.want {
			t.Errorf("-Y %s on %q:\ngot  %s, %v\nwant %s", c.format, c.text, got, err, c.want)
		}
	}
}

func TestBiasWraps(t *testing.T) {
	list, err := Read(tempFile(t, "a 1000\nb 0\n"), "arm", 1<<64-0x10)
	if got := show(list); err != nil || got != "a=ff0; b=fffffffffffffff0" {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestErrors(t *testing.T) {
	for _, c := range []struct{ format, text, want string }{
		{"arm", "c0104000 tick\n", `sym:1: "tick" is not a hexadecimal address; the columns look like ADDRESS NAME, so put -Y ksyms before -y`},
		{"arm", "\na.o:\n00001000 T main\n", `sym:2: no address after "a.o:"; the columns look like ADDRESS TYPE NAME, so put -Y nm before -y`},
		{"arm", "00004010 D list\n00004020 00000008 B tree\n", `sym: the columns look like ADDRESS TYPE NAME, so put -Y nm before -y`},
		{"arm", "list D 536870912 4\n", `sym: the columns look like NAME TYPE ADDRESS, so put -Y aix_nm before -y`},
		{"ksyms", "add 10\ntick 20\n", `sym:2: "tick" is not a hexadecimal address; the columns look like NAME ADDRESS, so put -Y arm before -y`},
		{"nm", ".main T 268435456\n", `sym:1: ".main" is not a hexadecimal address; the columns look like NAME TYPE ADDRESS, so put -Y aix_nm before -y`},
		{"nm", "c0104000 tick\n", `sym:1: no type letter and name after the address; the columns look like ADDRESS NAME, so put -Y ksyms before -y`},
		{"aix_nm", "tick 20\n", `sym:1: expected a name, a type letter and an address; the columns look like NAME ADDRESS, so put -Y arm before -y`},
		{"aix_nm", "main T 1f\n", `sym:1: "1f" is not a decimal address`},
		{"arm", "tick 10\r\n\r\ntock\r\n", `sym:3: no address after "tock"`},
		{"arm", "tick 10000000000000000\n", `sym:1: the address "10000000000000000" needs more than 64 bits`},
		{"arm", "tick \x1b[2J\n", `sym:1: "\x1b[2J" is not a hexadecimal address`},
		{"ksyms", "10 tick\n20\n", `sym:2: no name after "20"`},
		{"ksyms", strings.Repeat("0000000000000000 T hidden\n", hiddenAfter), `sym: every address is 0; /proc/kallsyms shows the real ones only to root`},
		{"arm", "MZ\x90\x00\x03", `sym: neither text nor an ELF file; give the output of nm, with -Y nm`},
		{"coff", "", `unknown symbol format "coff"; use one of ` + strings.Join(Formats, ", ")},
	} {
		path := tempFile(t, c.text)
		_, err := Read(path, c.format, 0)
		if got := strings.Replace(fmt.Sprint(err), path, "sym", 1); got != c.want {
			t.Errorf("-Y %s on %.60q:\ngot  %s\nwant %s", c.format, c.text, got, c.want)
		}
	}
}

func TestMillionSymbols(t *testing.T) {
	const n = 1_000_000
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "%016x T s%d\n", 16*i, i)
	}
	list, err := Read(tempFile(t, text.String()), "ksyms", 0)
	if err != nil || len(list) != n || list[n-1] != (schema.Symbol{Name: "s999999", Addr: 16 * (n - 1)}) {
		t.Errorf("got %d symbols, %v", len(list), err)
	}
}
