package fieldbytes

import (
	"encoding/base64"
	"encoding/hex"
	"errors"
	"net"
	"net/netip"
	"slices"
	"strings"

	"bdec/decode"
	"bdec/internal/bigbuf"
	"bdec/internal/jsonscan"
	"bdec/schema"
)

// A Room is the size that a buffer is to have. The zero Room lets the value decide.
type Room struct {
	Size       int
	Fixed      bool // the schema gives the size
	Given      bool // the data gives it
	Terminated bool // the buffer has no size, and ends in a NUL instead
}

// Known reports whether Size counts.
func (r Room) Known() bool { return r.Fixed || r.Given }

// Buffer returns a field's bytes, in dst, which is empty. They are padded to the room where that changes
// nothing or is what a reader would expect, and the caller checks their number.
func (c *Converter) Buffer(dst []byte, n leaf, v jsonscan.Value, r Room) ([]byte, error) {
	if n.Format.Unpack == nil {
		dst, err := c.content(dst, n, v, r)
		if err != nil || !r.Terminated {
			return dst, err
		}
		return terminate(dst, n)
	}
	var inner Room
	last := n.Format.Unpack[len(n.Format.Unpack)-1]
	if last == schema.Padded && n.Format.Numeral != schema.NoNumeral {
		inner = Room{Size: n.Format.PadTo, Fixed: true}
	}
	b, err := c.content(nil, n, v, inner)
	return append(dst, Compress(b, n.Format, r)...), err
}

// Numeral is Buffer for a number that an expression has given.
func Numeral(dst []byte, n leaf, number uint64, r Room) ([]byte, error) {
	dst, err := appendNumeral(dst, n, numeralOf(n, number), r)
	if err != nil || !r.Terminated {
		return dst, err
	}
	return terminate(dst, n)
}

var errNUL = errors.New("this has a NUL, which would end it")

func terminate(b []byte, n leaf) ([]byte, error) {
	unit := n.Format.Charset.Unit()
	if decode.IndexNUL(b, unit) >= 0 {
		return b, errNUL
	}
	return bigbuf.Pad(b, len(b)+unit), nil
}

// Significant returns how many of a buffer's bytes a reader looks at: of a text that ends in a NUL, those up to and with it.
func Significant(n leaf, data []byte) int {
	if !n.Zterm || n.Format.Show != schema.ShowText || n.Format.Unpack != nil {
		return len(data)
	}
	unit := n.Format.Charset.Unit()
	if end := decode.IndexNUL(data, unit); end >= 0 {
		return end + unit
	}
	return len(data)
}

// content appends what a buffer holds, before any compression and without a terminator.
func (c *Converter) content(dst []byte, n leaf, v jsonscan.Value, r Room) ([]byte, error) {
	if n.Format.Numeral != schema.NoNumeral {
		x, err := c.numeralValue(n, v)
		if err != nil {
			return dst, err
		}
		return appendNumeral(dst, n, x, r)
	}
	switch {
	case v.Kind() != jsonscan.String:
		return dst, WrongType(v, jsonscan.String.String())
	case n.Format.Show == schema.ShowText:
		return appendText(dst, n, v.Text(), r)
	case n.Format.Show == schema.ShowBytes:
		return c.appendBytes(dst, v)
	}
	b, what := parseIdentifier(n.Format.Show, string(v.Text()))
	if b == nil {
		return dst, WrongType(v, what)
	}
	return append(dst, b...), nil
}

func (c *Converter) appendBytes(dst []byte, v jsonscan.Value) ([]byte, error) {
	appendDecoded, what := hex.AppendDecode, "bytes in hex"
	if c.speller.Base64 {
		appendDecoded, what = base64.StdEncoding.AppendDecode, "base64"
	}
	out, err := appendDecoded(dst, v.Text())
	if err != nil {
		return dst, WrongType(v, what)
	}
	return out, nil
}

// parseIdentifier reads a network address or a UUID, and says which it expects. It returns nil if the text is not that.
func parseIdentifier(show schema.Show, text string) (b []byte, what string) {
	switch show {
	case schema.ShowIPv4:
		b, what = parseIP(text), "an IPv4 address"
	case schema.ShowIPv6:
		b, what = parseIP(text), "an IPv6 address"
	case schema.ShowMAC:
		b, _ = net.ParseMAC(text) // nil after an error
		what = "a MAC address"
	default:
		b, what = parseUUID(text), "a UUID"
	}
	if len(b) != show.FixedSize() {
		return nil, what
	}
	if show == schema.ShowGUID {
		slices.Reverse(b[0:4])
		slices.Reverse(b[4:6])
		slices.Reverse(b[6:8])
	}
	return b, what
}

func parseIP(text string) []byte {
	a, err := netip.ParseAddr(text)
	if err != nil || a.Zone() != "" {
		return nil
	}
	return a.AsSlice()
}

func parseUUID(text string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(text, "-", ""))
	if err != nil {
		return nil
	}
	return b
}
