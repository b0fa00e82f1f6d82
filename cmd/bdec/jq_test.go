package main

import (
	"regexp"
	"slices"
	"strings"
	"testing"
)

// Each line is a query, after any flags and a tab.
const realQueries = `.
select(.caplen > 70) | {wirelen, caplen}
select(.eth.ip.tcp.flags == "SYN|ACK" or .eth.ip.ttl < 64) | .eth.ip
{src: .eth.ip.src, port: (.eth.ip.tcp.sport // .eth.ip.udp.sport), none: .sll2.type}
[.sec, .frac - .caplen * 2, .sec % 7, -.caplen, .caplen / 8]
.eth.ip | del(.tcp, .options)
del(.eth.ip.tcp.payload, .ns) | .eth.ip.tcp |= {seq, ack}
del(.. | select(. == 0 or . == "")) | del(.ns)
.eth | .zone = 1 | .area.z = 2 | .area.b = 3 | .type += 1
.eth | (.z, .a) = 0
.eth.ip.tcp | .sport |= tostring | .flags //= 1 | .new //= 2
.eth.ip.tcp += {zz: 1, aa: 2} | .eth.ip.tcp
{z: 1, y: {d: 1, c: 2}} * {y: {b: .sec, d: 0}, a: 3}
{z: .sec} + .eth.ip.tcp + {a: null}
{(.eth.ip.proto): 1, b: 2, ("a", "c"): (3, 4)}
{"\(.caplen)": 1, "eth"}
.eth | keys, keys_unsorted, length, [.[]]
.eth.ip.tcp | to_entries[0:3], with_entries(select(.value != 0) | .key |= ascii_upcase)
.eth | [paths], [paths(type == "number")], [..] | length, .[3]
.eth | tostream
.eth | fromstream(tostream)
.eth | map_values(type), map(type), walk(if type == "number" then . + 1 end)
pick(.eth.type, .sec, .eth.dst)
.eth | setpath(["x", "y"]; 1), delpaths([["ip"]]), getpath(["ip", "ttl"])
.eth | tojson, tostring, @json "<\(.ip.tcp)>", "\({z: 1, a: .type})", @base64, (tojson | fromjson)
.eth.ip.src | capture("(?<z>\\d+)\\.(?<a>\\d+)"), match("(?<n>1)\\."), sub("^10"; "x"), test("1$"), split(".")
.eth.ip.tcp | flatten, (map(tostring) | join(",")), ([.[] | numbers] | add)
[{b: 1}, {a: .sec}, null, {c: 2, b: 3}] | add
.eth.ip | .tcp[]?, .ttl[]?, first(.[]), [limit(2; .[])]
.eth as {$type, ip: {$ttl}} | {$type, $ttl}
if .caplen > 70 then {big: .caplen, at: .sec} elif .caplen > 66 then "mid" else empty end
try error({z: .sec, a: 1}) catch .
.sec | todate, . / 1e14, . * 1e11, 1e17 * 1, 1.5e300 * 2, 1 / 3, infinite, nan
[.eth.ip.tcp | .. | numbers] | sort | .[-2:]
-r	.eth.ip | .src, .ttl, [.src, .ttl, "a\"b"] as $row | ($row | @csv, @tsv)
-r	.eth.ip.src, .eth.ip.tcp.flags
-r	.eth.ip.src
--arg a 10.1.1.2 --argjson o {"z":66,"a":[1]}	select(.eth.ip.src == $a and .caplen > $o.z) | {$o, $a}, $ARGS.named
--slurp	length, (map(.caplen) | add / length), (max_by(.caplen).eth | del(.ip))
--slurp	group_by(.eth.ip.src) | map({src: .[0].eth.ip.src, packets: length})
--slurp	INDEX(.eth.ip.tcp.sport) | map_values(.eth.ip.tcp)
--slurp	sort_by(-.caplen, .frac) | .[0].eth
--null-input	reduce inputs as $p ({}; .[$p.eth.ip.tcp.flags] += $p.caplen)
--null-input	[foreach inputs.caplen as $n (0; . + $n)]
--null-input	first(inputs | select(.caplen == 66)).eth
--null-input	input.sec, input.frac, $ENV.TZ, env.LC_ALL
reduce (1, 2, 3) as $n (0; select($n != 2) | . + $n), ({z: 1, a: 2} | format("json"), format("base64"))
--arg a 1 --arg a 2	$a
[.frac, (input? // {}).frac]
`

func TestEveryFlagOfJqIsKnownOrExplained(t *testing.T) {
	_, options, _ := strings.Cut(runPeer(t, nil, "jq", "--help"), "Command options:")
	flags := regexp.MustCompile(`(?m)(?:^ +|, )(--?[a-zA-Z][\w-]*)`).FindAllStringSubmatch(options, -1)
	if len(flags) < 40 {
		t.Fatalf("only %d flags were found in jq's help", len(flags))
	}
	for _, m := range flags {
		o := runBdec(t, nil, m[1])
		if strings.Contains(o.stderr, "unknown flag") && !strings.Contains(o.stderr, "which is jq's; in bdec, ") {
			t.Errorf("%s gives %s", m[1], o.stderr)
		}
	}
}

func TestQueriesAgreeWithJq(t *testing.T) {
	common := []string{"-s", example("pcap.ini"), sample(t, "eth_tcp.pcap")}
	whole := []byte(runBdec(t, nil, common...).stdout)
	for line := range strings.Lines(realQueries) {
		words := strings.Split(strings.TrimSpace(line), "\t")
		flags, query := strings.Fields(strings.Join(words[:len(words)-1], "")), words[len(words)-1]
		want := runPeer(t, whole, "jq", slices.Concat([]string{"-c"}, flags, []string{query})...)
		if got := runBdec(t, nil, slices.Concat(common, flags, []string{"-q", query})...); got != (outcome{stdout: want}) || want == "" {
			t.Errorf("%s got %.600s\nwant %.600s%s", line, got.stdout, want, got.stderr)
		}
	}
}
