//go:build promises

package promises

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// commandLineFiles are in the directory where the lines run. Some are named like commands and flags.
var commandLineFiles = map[string]string{
	"s.ini":    "$ifdef WIDE\ndef main { n16 \"v\" }\n$else\ndef main { n8 \"v\" }\n$endif\ndef other { n8 \"w\" }\n",
	"sym.ini":  `def main { n8 sym "v" }`,
	"p.bdl":    `print("hello\n");`,
	"r.rdef":   `resource(1, "one") 7;`,
	"q.jq":     ".v + 1",
	"nm.sym":   "00000001 T first\n",
	"k.sym":    "00000002 second\n",
	"json":     "{\"v\":65}\n",
	"a":        "\x01\x02",
	"b":        "\x03\x04",
	"a,b":      "\x05\x06",
	"caf\xe9":  "\x07\x08",
	"\xff.ini": `def main { n8 "ff" }`,
	"decode":   "\x09\x0a",
	"rc":       "\x0b\x0c",
	"check":    "\x0d\x0e",
	"help":     "\x0f\x10",
	"-n":       "\x11\x12",
	"--":       "\x13\x14",
	"=s.ini":   `def main { n8 "equals" }`,
}

// commandLines are split at spaces. S stands for "-s s.ini", and EMPTY for an empty argument.
var commandLines = []string{
	// Flags before, between and after the files and the command.
	"S", "S a", "S a b", "a S b", "a b S", "a S b --meta a -n 5 b", "S - a", "a - S", "S a - --meta b", "S EMPTY", "S a EMPTY b",
	"S encode json", "encode S json", "encode json S", "S json encode", "--all encode json S json", "S explain", "S explain a",
	"explain a S", "S -q .v=9 edit a", "edit a -q .v=9 b S", "S check", "check s.ini -D WIDE sym.ini", "-D WIDE check s.ini",
	"run p.bdl", "run p.bdl a", "-j1 run p.bdl --decompress=none a", "--max-steps 5 run p.bdl", "run", "run p.bdl a b", "run s.ini",
	"formats wav png", "formats nothing", "completion", "completion ksh",
	// Files that are named like something else.
	"S decode", "S decode a", "decode S", "S rc", "S a rc", "S a check", "S ./check", "S -- check", "S help", "help S",
	"S -- -n", "S -- --", "S -- -- -n a", "S a -- b", "S --", "-- S", "--", "S a -- --meta", "S a,b", "check -- s.ini",
	"S check check", "S explain check", "S encode -- json", "S - check", "S -- a -", "chekc s.ini", "EMPTY",
	// Arguments that are not UTF-8.
	"S caf\xe9", "S --meta a caf\xe9", "-s \xff.ini a", "-s\xff.ini a", "--schema=\xff.ini a", "check \xff.ini", "S -- caf\xe9",
	"S -q $x --arg x \xe9 a", "S -q $ARGS --arg \xe9 x a", "S -I \xff a", "S -\xff", "S --\xff", "S -n \xff", "S -é",
	// Attached values and clusters.
	"-ss.ini a", "-s=s.ini a", "-s==s.ini a", "--schema=s.ini a", "--schema==s.ini a", "-s =s.ini a", "-rss.ini a", "-rs s.ini a",
	"-rs=s.ini a", "S -rq.v a", "S -rq .v a", "S -rrn1 a", "S -rn 1 a", "S -n=1 a", "S -n1 a", "S -n1r a", "S -DWIDE a", "S -D=WIDE a",
	"S -D WIDE,X a", "S -D EMPTY a", "S -D= a", "S -r=true a", "S -r- a", "S -r-meta a", "S -rX a", "S -rn", "S -s= a", "S -q= a",
	"S -q EMPTY a", "S -e EMPTY a", "S --job-args EMPTY a", "S --job EMPTY a", "S --root= a", "S --root=other a", "S -Sx=1 -S y=2 a",
	// Values that look like flags.
	"S -n -1 a", "S -q -1 a", "S -q -.v a", "S -q -- a", "S -D -- a", "S -D -- -- -n", "S -D --help a", "S -D -D a", "S -D check a",
	"S -q $x --arg x -- a", "S -q $ARGS --arg -- -- -- -n", "S -q $x --arg x --meta a", "S -q $x --argjson x -1 a", "S -I - a",
	// Two values.
	"S -q $x --arg x y a", "S -q $x a --arg x y b", "S -q $x --arg=x y a", "S -q $ARGS --arg=x=y z a", "S -q $ARGS --arg EMPTY EMPTY a",
	"S --arg", "S --arg x", "S --arg=x", "S --argjson x", "S -q $x --argjson x { a", "S -q $x --arg x a,b a",
	"S -q $ARGS --arg z 1 --argjson y 2 --arg x 3 a", "S -q $x --argjson x 1 --arg x 2 a", "S -q $x --arg x 1 --argjson x 2 a",
	// Switches, numbers and words.
	"S --meta=true a", "S --meta=false a", "S --meta=t a", "S --meta=F a", "S --meta=1 a", "S --meta=TRUE a", "S --meta=yes a",
	"S --meta= a", "S --meta true", "S --meta --meta=0 a", "S --no-meta a", "S --met a", "S --META a", "S -meta a", "S ---meta a",
	"S --=a", "S --s s.ini", "S -n 0 a", "S -n 01 a", "S --skip 010 a b a b a b", "S -n 0x1 a", "S -n +1 a", "S -n 1_0 a", "S -n EMPTY a",
	"S -n 18446744073709551615 a", "S -n 18446744073709551616 a", "S -n 1 -n 2 a", "S -n x -n 1 a", "S -j 0 a", "S -j 999 a",
	"S --max-record 1k a", "S --max-record=2MiB a", "S --max-record 0 a", "S --max-spool 1x a", "S --shard 2/2 a", "S --shard 0/2 a",
	"S --shard=1 a", "S --bytes omit a", "S --bytes octal a", "S --bytes octal --bytes hex a", "S --bytes hex,omit a", "S --bytes= a",
	"S -o csv a", "S -oxml a", "S -o tree a", "S -o yaml a", "S -o yaml -o tsv a", "S --decompress rar a", "S --lang c a",
	"S --once --repeat a", "S --query-file q.jq a", "S --query-file q.jq -q . a", "S -s sym.ini a", "S --progress never a",
	// Each -y goes by the -Y before it.
	"-s sym.ini -Y nm -y nm.sym -Y ksyms -y k.sym a", "-s sym.ini -Y ksyms -y k.sym a -Y nm -y nm.sym", "-s sym.ini -y nm.sym -Y ksyms a",
	"-s sym.ini -Y ksyms -y nm.sym a", "-s sym.ini -Y nm -Y ksyms -y k.sym a", "-s sym.ini -Ynm -ynm.sym@1 a", "-s sym.ini -Y coff a",
	// Flags that a command does not take.
	"S -i a", "-i S explain", "check s.ini -n 1", "-n 1 check s.ini", "formats -s s.ini", "run p.bdl -o csv", "run p.bdl --lang be",
	"run p.bdl --root x", "completion bash --all", "encode S -n 1 json", "edit S a", "S -d a", "S --auto-names a",
	// Faults as JSON.
	"--errors json --nothing", "--nothing --errors json", "--nothing --errors=json", "-n x --errors json", "--errors json -s",
	"--errors json --errors text --nothing", "--nothing -- --errors json", "--errors xml S a", "S missing --errors json", "--errors",
	"rc --nothing --errors json", "rc --errors json missing", "check --errors=json missing", "formats -n 1 --errors json",
	// rc has its own flags, and its own status.
	"rc", "rc r.rdef", "rc -o out r.rdef", "rc r.rdef -oout", "rc -qo out r.rdef", "rc -o=out --auto-names r.rdef", "rc -q missing",
	"rc -I a -I b r.rdef -m", "rc -d a", "rc -- r.rdef", "rc -o", "rc -o EMPTY r.rdef", "rc -s s.ini", "rc --tab", "rc --merge=2 r.rdef",
	"rc check", "rc rc", "rc help", "--errors json rc r.rdef", "-- rc r.rdef", "rc -o caf\xe9.rsrc r.rdef",
	// jq's flags.
	"S -C a", "S --tab a", "S -rC a", "S --indent 2 a", "S --rawfile x a",
}

// helpLines print texts that grow with the product, so only the kind of text is compared.
var helpLines = []string{
	"--help", "-h", "help", "help check", "help rc", "help a rc", "-- help", "check -h", "-h check", "rc -h", "rc --help a", "-h rc",
	"S a --help", "-rh", "-hV", "-Vh", "--man", "--man -V", "rc --man", "--version", "-V", "rc -V", "run -V", "--help=true",
	"-n x --help", "--bytes octal -h", "formats -n 1 -h", "--help --nothing", "--help -s", "--help=false", "--help=maybe",
	"rc -o EMPTY -h", "completion bash", "--errors text completion zsh", "completion -- fish", "formats",
	"formats wav", "--errors json formats wav",
}

// looseWords are put together at random, for the lines that nobody thought of.
var looseWords = []string{
	"S", "S", "a", "b", "-", "--", "EMPTY", "json", "caf\xe9", "decode", "rc", "check", "encode", "edit", "-r", "-n", "-n1", "1", "-rn",
	"-q", "-q.v=3", "-q $ARGS", "--arg", "--arg x", "--argjson y 2", "--meta", "--skip=1", "-D", "-DWIDE", "-ocsv",
}

func TestCommandLinesMeanWhatTheyDid(t *testing.T) {
	lines := slices.Clone(commandLines)
	random := rand.New(rand.NewPCG(1, 2))
	for range 400 {
		words := []string{"S"}
		for range 1 + random.IntN(5) {
			words = slices.Insert(words, random.IntN(len(words)+1), looseWords[random.IntN(len(looseWords))])
		}
		lines = append(lines, strings.Join(words, " "))
	}
	accepted := 0
	for _, line := range lines {
		was, is := release.runLine(t, line), today.runLine(t, line)
		if was != is {
			t.Errorf("bdec %q\nwas %#v\n is %#v", line, was, is)
		}
		if was.status == 0 {
			accepted++
		}
	}
	if accepted < len(lines)/3 || accepted > len(lines)*2/3 {
		t.Errorf("%d of %d lines are accepted, so one kind is hardly tested", accepted, len(lines))
	}
}

func TestHelpIsAskedForAsItWas(t *testing.T) {
	for _, line := range helpLines {
		was, is := release.runLine(t, line), today.runLine(t, line)
		was.stdout, _, _ = strings.Cut(was.stdout, " ")
		is.stdout, _, _ = strings.Cut(is.stdout, " ")
		if was != is {
			t.Errorf("bdec %q\nwas %#v\n is %#v", line, was, is)
		}
	}
}

// An effect is all that a command line does, but for the wording of its messages.
type effect struct {
	outcome
	jsonMessages bool
	files        string // the names and contents of those that it wrote
}

func (b build) runLine(t *testing.T, line string) effect {
	t.Helper()
	dir := t.TempDir()
	for name, text := range commandLineFiles {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	var stdout, stderr bytes.Buffer
	cmd := exec.Command(b.command, splitLine(line)...)
	cmd.Dir = dir
	cmd.Stdin = strings.NewReader("\x21\x22")
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr
	err := cmd.Run()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	return effect{
		outcome:      outcome{stdout.String(), cmd.ProcessState.ExitCode()},
		jsonMessages: strings.HasPrefix(stderr.String(), "{"),
		files:        writtenFiles(t, dir),
	}
}

func splitLine(line string) (args []string) {
	for word := range strings.SplitSeq(line, " ") {
		switch word {
		case "S":
			args = append(args, "-s", "s.ini")
		case "EMPTY":
			args = append(args, "")
		default:
			args = append(args, word)
		}
	}
	return args
}

func writtenFiles(t *testing.T, dir string) (written string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		text := string(readFile(t, filepath.Join(dir, entry.Name())))
		if old, ok := commandLineFiles[entry.Name()]; !ok || text != old {
			written += entry.Name() + ": " + text + "\n"
		}
	}
	return written
}
