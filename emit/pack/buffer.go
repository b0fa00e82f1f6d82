package pack

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"bdec/decode"
	"bdec/schema"
)

// A room is the size that a buffer is to have. The zero room has none, and lets the value decide.
type room struct {
	size int
	// fixed is set if the schema gives the size, and given if the record does.
	fixed, given bool
	ended        bool // the text needs its terminator
}

func (r room) known() bool { return r.fixed || r.given }

// buffer returns a field's bytes, in dst, which is empty. They are padded to the room where that changes
// nothing or is what a reader would expect, and the caller checks their number.
func (c *converter) buffer(dst []byte, n *decode.Node, v value, r room) ([]byte, error) {
	if n.Format.Unpack == nil {
		dst, err := c.content(dst, n, v, r)
		return terminate(dst, n, r, err)
	}
	var inner room
	if last := len(n.Format.Unpack) - 1; n.Format.Unpack[last] == schema.Padded && n.Format.Numeral != schema.NoNumeral {
		inner = room{size: n.Format.PadTo, fixed: true}
	}
	b, err := c.content(nil, n, v, inner)
	return append(dst, compress(b, n.Format, r)...), err
}

func terminate(b []byte, n *decode.Node, r room, err error) ([]byte, error) {
	if !r.ended || err != nil {
		return b, err
	}
	unit := n.Format.Charset.Unit()
	if decode.IndexNUL(b, unit) >= 0 {
		err = errNUL
	}
	return padded(b, len(b)+unit), err
}

var errNUL = errors.New("this has a NUL, which would end it")

func (c *converter) content(dst []byte, n *decode.Node, v value, r room) ([]byte, error) {
	if n.Format.Numeral != schema.NoNumeral {
		x, err := c.numeralValue(n, v)
		if err != nil {
			return dst, err
		}
		return appendNumeral(dst, n, x, r)
	}
	if v.kind() != aString {
		return dst, wrongType(v, aString.String())
	}
	text, what := v.text(), "bytes in hex"
	var out []byte
	var err error
	switch show := n.Format.Show; {
	case show == schema.ShowText:
		return appendText(dst, n, text, r)
	case show != schema.ShowBytes:
		b, what := address(show, string(text))
		if b == nil {
			return dst, wrongType(v, what)
		}
		return append(dst, b...), nil
	case c.Base64:
		what = "base64"
		out, err = base64.StdEncoding.AppendDecode(dst, text)
	default:
		out, err = hex.AppendDecode(dst, text)
	}
	if err != nil {
		return dst, wrongType(v, what)
	}
	return out, nil
}

// address returns nil and what was expected, if the text is not that.
func address(show schema.Show, text string) (b []byte, what string) {
	switch show {
	case schema.ShowIPv4, schema.ShowIPv6:
		if a, err := netip.ParseAddr(text); err == nil && a.Zone() == "" {
			b = a.AsSlice()
		}
		if what = "an IPv4 address"; show == schema.ShowIPv6 {
			what = "an IPv6 address"
		}
	case schema.ShowMAC:
		b, _ = net.ParseMAC(text)
		what = "a MAC address"
	default:
		var err error
		if b, err = hex.DecodeString(strings.ReplaceAll(text, "-", "")); err != nil {
			b = nil
		}
		what = "a UUID"
	}
	if len(b) != show.FixedSize() {
		return nil, what
	}
	if show == schema.ShowGUID {
		copy(b, []byte{b[3], b[2], b[1], b[0], b[5], b[4], b[7], b[6]})
	}
	return b, what
}

func isASCII(text []byte) bool {
	return !slices.ContainsFunc(text, func(c byte) bool { return c >= utf8.RuneSelf })
}

// appendIn appends UTF-8 text in a charset.
func appendIn(dst, text []byte, charset schema.Charset, big bool) ([]byte, error) {
	if charset <= schema.UTF8 || charset <= schema.CP1252 && isASCII(text) {
		return append(dst, text...), nil
	}
	page := charset.Page()
	for _, r := range string(text) {
		if charset != schema.UTF16 {
			b, ok := page.EncodeRune(r)
			if !ok {
				return dst, fmt.Errorf("%v has no %q", page, r)
			}
			dst = append(dst, b)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			if dst = append(dst, byte(unit), byte(unit>>8)); big {
				slices.Reverse(dst[len(dst)-2:])
			}
		}
	}
	return dst, nil
}

func appendText(dst []byte, n *decode.Node, text []byte, r room) ([]byte, error) {
	start, charset := len(dst), n.Format.Charset
	if n.Zterm && bytes.IndexByte(text, 0) >= 0 {
		return dst, errNUL
	}
	dst, err := appendIn(dst, text, charset, n.Big)
	// What was read as Latin-1 is longer as UTF-8.
	if charset == schema.UTF8OrLatin1 && r.known() && len(dst)-start > r.size {
		if narrow, err := appendIn(nil, text, schema.Latin1, false); err == nil && !utf8.Valid(narrow) {
			dst = append(dst[:start], narrow...)
		}
	}
	fill := []byte{0, 0}[:charset.Unit()]
	switch {
	case !r.fixed && (!r.given || !n.Zterm && !n.Format.Trim):
		return dst, err
	case n.Format.Trim && !n.Zterm:
		fill, _ = appendIn(nil, []byte(" "), charset, n.Big)
	}
	for len(dst)-start+len(fill) <= r.size {
		dst = append(dst, fill...)
	}
	return padded(dst, start+r.size), err
}

// padded adds zeros up to a length.
func padded(b []byte, size int) []byte { return append(b, make([]byte, max(size-len(b), 0))...) }

func (f *field) isTerminated() bool { return f.Length == nil && f.IsTerminated() }

func (f *field) runsToEnd() bool {
	return f.Length == nil && !f.isTerminated() && (!f.Format.Numeral.EndsItself() || f.Format.Unpack != nil)
}

func (w *writer) room(c *context, f *field) (r room) {
	switch _, fixed := f.Length.(*schema.Const); {
	case f.runsToEnd():
		return room{size: c.rest(w.pos), given: c.window.firm}
	case f.Length == nil:
		return room{ended: f.isTerminated()}
	case !fixed && w.isOpen(c, f.Length):
	default:
		if n, known := w.value(c, f.Length); known && n <= w.limit {
			return room{size: int(n), fixed: fixed, given: !fixed}
		}
	}
	return r
}

// sized writes a buffer, and has its length agree.
func (w *writer) sized(c *context, f *field, n leaf, b *binding, content func([]byte, room) ([]byte, error)) {
	r := w.room(c, f)
	data, err := content(w.scratch[:0], r)
	if w.scratch = data; err != nil {
		w.failf("%v", err)
		data = padded(nil, r.size)
	}
	isPacked := slices.ContainsFunc(f.Format.Unpack, func(how schema.Packing) bool { return how != schema.Padded })
	if w.repacked += int(schema.Truth(isPacked)); f.Length != nil && (!r.known() || len(data) != r.size) && (!isPacked || !w.dropSize(c, f.Length)) {
		w.settle(c, f.Length, uint64(len(data)), "byte")
	}
	if b.state == sure && f.read {
		var ok bool
		if _, _, b.value, ok = n.Read(data); !ok || n.Format.Numeral == schema.NoNumeral {
			b.state = unfit
		}
	}
	var mask []byte
	if unit := n.Format.Charset.Unit(); w.overlaps && n.Zterm && n.Format.Show == schema.ShowText && n.Format.Unpack == nil {
		if end := decode.IndexNUL(data, unit); end >= 0 {
			mask = padded(bytes.Repeat([]byte{0xff}, end+unit), len(data))
		}
	}
	if w.share(n, data, mask); f.runsToEnd() {
		w.fill(c)
	}
}
