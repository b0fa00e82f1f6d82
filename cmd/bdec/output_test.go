package main

import (
	"encoding/hex"
	"slices"
	"strings"
	"testing"
)

// Each case's output is also given to xmllint.
func TestXML(t *testing.T) {
	const list = `n8 "v"  n8 ptr main "next"`
	for _, c := range []struct {
		name, input string
		args        []string
		want        string // without indentation and line ends
		status      status
	}{
		{"no records", "", []string{"-e", `n8 "v"`}, `<records/>`, 0},
		{"no document", "", []string{"-e", list}, `<records/>`, 0},
		{"a document", "\x07\x00", []string{"-e", list}, `<main><v>7</v><next><ptr>0</ptr></next></main>`, 0},
		{"two documents", "\x07", []string{"-e", `n8 "v"`, "--once", "-", "-"}, `<records><record><v>7</v></record></records>`, 0},
		{"a cut stream", "\x01\x00\x02", []string{"-e", `n16 "v"`}, `<records><record><v>1</v></record></records>`, 1},
		{"a cut document", "\x01\x02", []string{"-e", `3 n8 "v"`, "--once"}, `<main><v><item>1</item><item>2</item></v><_error>v[2]: need 1 byte, 0 left (-e:1)</_error></main>`, 1},
		{"a missing file", "", []string{"-e", `n8 "v"`, "no-such-file"}, `<records/>`, 3},
		{"a damaged stream", "\x1f\x8b\x08", []string{"-e", `n8 "v"`}, `<records/>`, 3},
		{"a stop", "\x01\x02\x01", []string{"-e", `n8 valid "v==1" "v"`, "--on-invalid", "stop"}, `<records><record><v>1</v></record></records>`, 1},
		{"a halt", "\x01\x02", []string{"-e", `n8 "v"`, "-q", "., halt_error"}, `<records><record><v>1</v></record></records>`, 5},
		{"markup", "]]>&\r\u009b", []string{"-e", `buf ... asc "s"`}, `<records><record><s>]]&gt;&amp;&#13;&#155;</s></record></records>`, 0},
		{"what XML forbids", "a\x00\uffff", []string{"-e", `buf 2 asc "s" buf 3 asc "t"`}, `<records><record><s encoding="hex">6100</s><t encoding="hex">efbfbf</t></record></records>`, 0},
		{
			"names", "\x01", []string{"-e", `union { n8 "" n8 "1st" n8 "a:\"><b" n8 "größe" n8 "€" n8 "\x01" }`},
			`<records><record><_ name="">1</_><_1st name="1st">1</_1st><a____b name="a:&#34;&gt;&lt;b">1</a____b><größe>1</größe>` +
				`<_ name="€">1</_><_ name="01" name-encoding="hex">1</_></record></records>`, 0,
		},
		{
			"results", "\x01", []string{"-e", `n8 "v"`, "-q", `.v, {none: null, empty: [], ("<" + "k"): [true, ""]}`},
			`<records><record>1</record><record><none/><empty/><_k name="&lt;k"><item>true</item><item></item></_k></record></records>`, 0,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			o := runBdec(t, []byte(c.input), append(c.args, "-o", "xml")...)
			var flat strings.Builder
			for line := range strings.Lines(o.stdout) {
				flat.WriteString(strings.TrimSpace(line))
			}
			if flat.String() != c.want || o.status != c.status {
				t.Errorf("status %d, want %d\n got %s\nwant %s\n%s", o.status, c.status, &flat, c.want, o.stderr)
			}
			runPeer(t, []byte(o.stdout), "xmllint", "--noout", "-")
		})
	}
}

func TestSqliteImportsCSV(t *testing.T) {
	texts := []string{"plain", "a,b", `say "hi"`, "two\nlines", "cr\r\nlf", " pad ", "", "größe", "=1+1", "-"}
	var data []byte
	var want []string
	for i, text := range texts {
		data = append(append(data, byte(-i), byte(i), 9, byte(len(text))), text...)
		want = append(want, strings.ToUpper(hex.EncodeToString([]byte(text))))
	}
	args := []string{"-e", `n8 signed "id"  2 n8 "pair"  n8 suppress "n"  buf n asc "a,\"b"`, "-o", "csv", "-r"}
	// The second query takes the values through gojq.
	for _, query := range []string{".", "map_values(.)"} {
		file := writeFile(t, t.TempDir(), "t.csv", []byte(runBdec(t, data, append(args, "-q", query)...).stdout))
		script := ".import --csv " + file + " t\n" + `select hex("a,""b") from t where id + json_extract(pair, '$[0]') = 0 order by -id;`
		if got := strings.Split(strings.TrimSuffix(runPeer(t, []byte(script), "sqlite3"), "\n"), "\n"); !slices.Equal(got, want) {
			t.Errorf("%s:\n got %q\nwant %q", query, got, want)
		}
	}
}

func TestTables(t *testing.T) {
	const variants = `n8 "k"  n8 if "k==1" "a"  n8 else "b"`
	for _, c := range []struct {
		name, input, format string
		args                []string
		want                string
		status              status
	}{
		{"no records", "", "csv", []string{"-e", variants}, "k,a,b\r\n", 0},
		{"variants", "\x01\x05\x02\x06", "csv", []string{"-e", variants}, "k,a,b\r\n1,5,\r\n2,,6\r\n", 0},
		{"a shape", "\x01\x05\x02\x06", "csv", []string{"-e", variants, "-q", `del(.k) | .c.d = (.a | tostring)`}, "a,b,c.d\r\n5,,5\r\n,6,null\r\n", 0},
		{"a first result", "\x01\x05\x02\x06\x01\x07", "csv", []string{"-e", variants, "-q", `with_entries(.)`}, "k,a\r\n1,5\r\n1,7\r\n", 5},
		{"one column", "\x01\x05\x02\x06", "csv", []string{"-e", variants, "-q", `.a`}, "\"a\"\r\n5\r\n\"\"\r\n", 0},
		{"a clash of names", "\x01", "csv", []string{"-e", `n8 "k"`, "-q", `{"a.b": 1, a: {b: 2}}`}, "a.b,a.b_2\r\n1,2\r\n", 0},
		{"formulas", "@\xff\x00\xfc\xf8", "csv", []string{"-e", `n8 asc "=s" n8 signed "n" n16 as float "f" buf 1 "b"`, "--bytes", "base64"}, "'=s,n,f,b\r\n'@,-1,'-Infinity,'+A==\r\n", 0},
		{"escapes", "\t\\\n\"", "tsv", []string{"-e", `buf 3 asc "a\tb" n8 asc "q"`, "-q", `.l = [.q]`}, "a\\tb\tq\tl\n'\\t\\\\\\n\t\"\t[\"\\\\\"\"]\n", 0},
		{"a list", "\x07\x02\x08\x00", "tsv", []string{"-e", `n8 "v" n8 ptr main "p"`}, "v\tp.ptr\tp.to\tp.seen\tp._error\t_error\n7\t2\t{\"v\":8,\"p\":{\"ptr\":0}}\t\t\t\n", 0},
	} {
		if o := runBdec(t, []byte(c.input), append(c.args, "-o", c.format)...); o.stdout != c.want || o.status != c.status {
			t.Errorf("%s: status %d, want %d\n got %q\nwant %q\n%s", c.name, o.status, c.status, o.stdout, c.want, o.stderr)
		}
	}
}
