package main

import (
	"encoding/hex"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"bdec/internal/need"
)

type login struct {
	Type                 string
	PID                  int32
	ID, User, Line, Host string
	IP                   string
	Address              string // in hex, from the plain schema
	Sec                  string
	Usec                 int32
}

func TestLoginRecords(t *testing.T) {
	// utmpdump reads only its host's byte order, so the big-endian file is held to its twin.
	for _, c := range []struct {
		file, twin      string
		plain, extended []string
	}{
		{"wtmp-a16.le", "wtmp-a16.le", nil, nil},
		{"wtmp-ipv6.le", "wtmp-ipv6.le", nil, nil},
		{"wtmp-ipv6.be", "wtmp-ipv6.le", []string{"-D", "BIG"}, []string{"-S", "big=1"}},
	} {
		t.Run(c.file, func(t *testing.T) {
			path, want := sample(t, c.file), utmpdump(t, sample(t, c.twin))
			sameRecords(t, decodeLogins(t, path, example("wtmp-plain.ini"), c.plain), want)
			sameRecords(t, decodeLogins(t, path, need.Shared(t, "examples/wtmp.ini"), c.extended), want)
			sameRecords(t, bundledLogins(t, path), want)
		})
	}
}

func bundledLogins(t *testing.T, path string) []login {
	t.Helper()
	return decodeClean[login](t, path, "-f", "wtmp", "-q", `{type: .ut_type, pid: .ut_pid, id: (.ut_id | rtrim),
		user: .ut_user, line: .ut_line, host: .ut_host, ip: .ut_addr_v6, sec: .tv_sec, usec: .tv_usec}`)
}

func TestLoginsThatUtmpdumpWrote(t *testing.T) {
	const text = "[2] [00000] [~~  ] [reboot  ] [~           ] [6.1.0               ] [0.0.0.0        ] [2025-01-02T03:04:05,000006+00:00]\n" +
		"[0] [00000] [    ] [        ] [            ] [                    ] [0.0.0.0        ] [2025-01-02T03:04:06,000000+00:00]\n" +
		"[7] [04321] [ts/0] [ann     ] [pts/0       ] [host.example        ] [192.0.2.7      ] [2025-06-07T08:09:10,999999+00:00]\n"
	path := writeFile(t, t.TempDir(), "wtmp", []byte(runPeer(t, []byte(text), "utmpdump", "--reverse")))
	sameRecords(t, bundledLogins(t, path), utmpdump(t, path))
}

func decodeLogins(t *testing.T, path, schema string, flags []string) []login {
	t.Helper()
	all := decodeClean[login](t, path, append(flags, "-s", schema)...)
	for i, r := range all {
		all[i].ID = strings.TrimRight(r.ID, " ") // stored blanks look like utmpdump's own padding
		if r.Address != "" {
			all[i].IP, all[i].Address = loginAddress(t, r.Address), ""
		}
	}
	return all
}

func utmpdump(t *testing.T, path string) (all []login) {
	t.Helper()
	types := strings.Fields("EMPTY RUN_LVL BOOT_TIME NEW_TIME OLD_TIME INIT_PROCESS LOGIN_PROCESS USER_PROCESS DEAD_PROCESS ACCOUNTING")
	for line := range strings.Lines(runPeer(t, nil, "utmpdump", path)) {
		f := regexp.MustCompile(` *\] \[`).Split(strings.Trim(line, "[]\n"), -1)
		when, err := time.Parse(time.RFC3339, f[7])
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, login{
			Type: types[number(t, f[0], 10)], PID: int32(number(t, f[1], 10)),
			ID: f[2], User: f[3], Line: f[4], Host: f[5], IP: f[6],
			Sec: when.UTC().Format(time.RFC3339), Usec: int32(when.Nanosecond() / 1000),
		})
	}
	return all
}

func loginAddress(t *testing.T, digits string) string {
	t.Helper()
	b, err := hex.DecodeString(digits)
	if err != nil || len(b) != 16 {
		t.Fatalf("the address %q is not 16 bytes in hex", digits)
	}
	if slices.Max(b[4:]) == 0 {
		b = b[:4]
	}
	addr, _ := netip.AddrFromSlice(b)
	return addr.String()
}
