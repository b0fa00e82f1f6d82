package codec

import (
	"net"
	"net/netip"
)

var (
	ipv4Row = ShowRow{Name: "ipv4", from: Bytes | Integer, Size: 4, Noun: "an IPv4 address", Print: printIPv4, Parse: parseIP}
	ipv6Row = ShowRow{Name: "ipv6", from: Bytes, Size: 16, Noun: "an IPv6 address", Print: printIPv6, Parse: parseIP}
	macRow  = ShowRow{Name: "mac", from: Bytes | Integer, Size: 6, Noun: "a MAC address", Print: printMAC, Parse: parseMAC}
)

func printIPv4(dst, b []byte) []byte { return netip.AddrFrom4([4]byte(b)).AppendTo(dst) }

func printIPv6(dst, b []byte) []byte { return netip.AddrFrom16([16]byte(b)).AppendTo(dst) }

func parseIP(text string) []byte {
	a, err := netip.ParseAddr(text)
	if err != nil || a.Zone() != "" {
		return nil
	}
	return a.AsSlice()
}

const hexDigits = "0123456789abcdef"

func printMAC(dst, b []byte) []byte {
	for _, v := range b {
		dst = append(dst, hexDigits[v>>4], hexDigits[v&15], ':')
	}
	return dst[:len(dst)-1]
}

func parseMAC(text string) []byte {
	b, _ := net.ParseMAC(text) // nil after an error
	return b
}
