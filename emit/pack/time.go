package pack

import (
	"cmp"
	"strings"
	"time"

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
