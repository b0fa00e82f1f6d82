package fieldbytes

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"
	"time"

	"bdec/internal/jsonscan"
	"bdec/schema"
)

// timeSpelling has the year first, so that no day can be taken for a month.
var timeSpelling = schema.Pattern(`(?i)^(\d{4})[-/](\d\d)[-/](\d\d)(?:[T ](\d\d:\d\d)(:\d\d(?:[.,]\d+)?)? ?(?:Z|UTC|([-+]\d\d)(?::?(\d\d))?)?)?$`)

// parseTime reads RFC 3339, and the spellings that databases and spreadsheets make of it.
// A time with no zone is in UTC, as all are that bdec prints.
func parseTime(text string) (time.Time, error) {
	t, err := time.Parse(time.RFC3339Nano, text)
	if err == nil {
		return t, nil
	}
	parts := timeSpelling().FindStringSubmatch(text)
	if parts == nil {
		return t, err
	}
	date := strings.Join(parts[1:4], "-")
	clock := cmp.Or(parts[4], "00:00") + cmp.Or(parts[5], ":00")
	zone := cmp.Or(parts[6], "+00") + ":" + cmp.Or(parts[7], "00")
	return time.Parse(time.RFC3339Nano, date+"T"+clock+zone)
}

// instant reads a time, or the number that stands for a time with no four-digit year.
func instant(show schema.Show, v jsonscan.Value) (integer, error) {
	if i, ok := parseInteger(v.Text()); ok {
		return i, nil
	}
	t, err := parseTime(string(v.Text()))
	if err != nil {
		return integer{}, WrongType(v, `a time such as "2024-05-01T12:00:00Z", or a number`)
	}
	digits, epoch := show.TimeUnit()
	if fractionDigits(v.Text()) > digits {
		return integer{}, fmt.Errorf("%v %w", v, errFraction)
	}
	seconds, nanos := t.Unix()-epoch, int64(t.Nanosecond())
	sign := ""
	if seconds < 0 {
		sign = "-"
		seconds = -seconds
		if nanos > 0 {
			seconds--
			nanos = 1e9 - nanos
		}
	}
	fraction := fmt.Sprintf("%09d", nanos)[:digits]
	i, ok := parseInteger(fmt.Appendf(nil, "%s%d%s", sign, seconds, fraction))
	if !ok {
		return i, fmt.Errorf("%v does not fit in 64 bits", v)
	}
	return i, nil
}

// fractionDigits returns how many decimal places a time's seconds need.
func fractionDigits(text []byte) int {
	point := bytes.IndexAny(text, ".,")
	if point < 0 {
		return 0
	}
	rest := text[point+1:]
	fraction := rest[:len(rest)-len(bytes.TrimLeft(rest, "0123456789"))]
	return len(bytes.TrimRight(fraction, "0"))
}
