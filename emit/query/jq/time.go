package jq

import (
	"encoding/json"
	"math/big"
	"strings"
	"time"
)

// epochOf returns the seconds since 1970 of a time in RFC 3339, or nil for
// anything else. A fraction stays in digits, as a float has too few for nanoseconds.
func epochOf(v any) any {
	text, _ := v.(string)
	t, err := time.Parse(time.RFC3339, text)
	if err != nil {
		return nil
	}
	if t.Nanosecond() == 0 {
		return float64(t.Unix())
	}
	seconds := big.NewRat(int64(t.Nanosecond()), int64(time.Second))
	seconds.Add(seconds, big.NewRat(t.Unix(), 1))
	return json.Number(strings.TrimRight(seconds.FloatString(9), "0"))
}

// splitFraction returns a time in RFC 3339 without its fraction of a second,
// and then that fraction. It returns nil for anything else.
func splitFraction(v any) any {
	text, _ := v.(string)
	t, err := time.Parse(time.RFC3339, text)
	whole, rest, hasFraction := strings.Cut(text, ".")
	if err != nil || !hasFraction {
		return nil
	}
	return []any{whole + strings.TrimLeft(rest, "0123456789"), time.Duration(t.Nanosecond()).Seconds()}
}
