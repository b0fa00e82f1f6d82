package query

import (
	"encoding/json"
	"errors"
	"io"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/itchyny/gojq"

	"bdec/decode"
	"bdec/emit"
	"bdec/emit/query/jq"
	"bdec/schema"
)

// An Updater runs a query on the records of a tape, for how its result differs from each.
type Updater struct {
	e *evaluator
	Update
	path []Step

	record  any
	isLong  *bool            // whether the record has such a number, once that is asked
	written map[float64]bool // the numbers in the query
}

// An Update is what a query has made of one record.
type Update struct {
	Results int
	Changes []Change // of the first result
}

// A Change is a value that differs, or one whose members or elements are not the same ones.
type Change struct {
	Path []Step
	JSON []byte // nil for a member that is gone
	// For a number that comes from arithmetic in floating point, Rounded is set, Float is
	// that number, and Slack is how far rounding may have moved it.
	Rounded      bool
	Float, Slack float64
	// Doubtful is set if the record has a number with more digits than a float holds,
	// and Float is not written in the query. It may then look round and still be wrong.
	Doubtful bool
}

// A Step is a member's key or, if that is empty, an index.
type Step struct {
	Key   string
	Index int
}

// CanUpdate returns why the query is not one for each record by itself.
func (q *Query) CanUpdate() error {
	if q.pulls() {
		return errors.New("an update takes one record at a time, so it cannot use --slurp, --null-input, input or inputs")
	}
	return nil
}

// NewUpdater returns one for an input of that name.
func (a *Analysis) NewUpdater(s Setting, name string, report func(decode.Note)) *Updater {
	s.Output, s.ViaGojq, s.Rebuild = emit.NDJSON{}, true, true
	r := a.NewRun(s)
	r.demand = a.updateDemand()
	u := &Updater{e: r.Input(name, nil).NewEncoder(io.Discard, report).(*evaluator)}
	u.e.updater = u
	u.written = map[float64]bool{}
	for _, text := range numberLiteral().FindAllString(a.source.Text, -1) {
		number, _ := strconv.ParseFloat(text, 64)
		u.written[number] = true
	}
	return u
}

var numberLiteral = schema.Pattern(`\d+\.?\d*(?:[eE][-+]?\d+)?`)

// Encode takes a record, or a part of one.
func (u *Updater) Encode(t *decode.Tape) error { return u.e.Encode(t) }

// Take returns what has come of the latest record.
func (u *Updater) Take() Update {
	taken := u.Update
	u.Update = Update{}
	return taken
}

func (u *Updater) result(record, v any) {
	if u.Results++; u.Results == 1 {
		u.record, u.isLong = record, nil
		u.compare(record, v)
		u.record = nil
	}
}

func (u *Updater) compareAt(s Step, old, v any) {
	u.path = append(u.path, s)
	u.compare(old, v)
	u.path = u.path[:len(u.path)-1]
}

func (u *Updater) add(old, v any, more ...Step) {
	c := Change{Path: slices.Concat(u.path, more), JSON: u.e.machine.AppendJSON(nil, v)}
	if c.Float, c.Rounded = v.(float64); c.Rounded {
		// A difference keeps the error of its operands.
		was, _ := strconv.ParseFloat(string(u.e.machine.AppendJSON(nil, old)), 64)
		c.Slack = max(math.Abs(was), math.Abs(c.Float)) / (1 << 51)
		if u.isLong == nil {
			u.isLong = new(hasLongNumber(u.record))
		}
		c.Doubtful = *u.isLong && !u.written[math.Abs(c.Float)] || u.losesDigits(old, v)
	}
	u.Changes = append(u.Changes, c)
}

// hasLongNumber reports whether a value has a number that a float would change.
func hasLongNumber(v any) bool {
	const sureDigits = 15
	switch v := v.(type) {
	case map[string]any:
		for _, member := range v {
			if hasLongNumber(member) {
				return true
			}
		}
	case []any:
		return slices.ContainsFunc(v, hasLongNumber)
	case int:
		return int(float64(v)) != v
	case *big.Int:
		_, accuracy := v.Float64()
		return accuracy != big.Exact
	case json.Number:
		float, _ := v.Float64()
		return len(v) > sureDigits && differ(string(v), strconv.FormatFloat(float, 'g', -1, 64))
	}
	return false
}

// differ compares two numbers exactly.
func differ(a, b string) bool {
	x, _ := new(big.Rat).SetString(a)
	y, _ := new(big.Rat).SetString(b)
	return x != nil && y != nil && x.Cmp(y) != 0
}

func (u *Updater) compare(old, v any) {
	if _, rounded := v.(float64); rounded && u.losesDigits(old, v) {
		u.add(old, v)
		return
	}
	switch old := old.(type) {
	case map[string]any:
		if object, ok := v.(map[string]any); ok {
			u.compareObjects(old, object)
			return
		}
	case []any:
		if array, ok := v.([]any); ok && len(array) == len(old) {
			for i := range old {
				u.compareAt(Step{Index: i}, old[i], array[i])
			}
			return
		}
	case json.Number:
		// gojq would compare two of these as floats.
		if text, ok := v.(json.Number); ok && text == old || !ok && gojq.Compare(old, v) == 0 {
			return
		}
	default:
		if gojq.Compare(old, v) == 0 {
			return
		}
	}
	u.add(old, v)
}

// losesDigits reports whether a float may be equal to a number only for lack of precision.
func (u *Updater) losesDigits(old, float any) bool {
	if _, same := old.(float64); same || gojq.Compare(old, float) != 0 {
		return false
	}
	return differ(string(u.e.machine.AppendJSON(nil, old)), string(u.e.machine.AppendJSON(nil, float)))
}

func (u *Updater) compareObjects(old, object map[string]any) {
	if jq.Same(object, old) {
		return
	}
	kept := 0
	for _, key := range u.e.machine.Keys(old) {
		step := Step{Key: key.(string)}
		if v, there := object[step.Key]; there {
			kept++
			u.compareAt(step, old[step.Key], v)
		} else {
			u.Changes = append(u.Changes, Change{Path: slices.Concat(u.path, []Step{step})})
		}
	}
	if kept == len(object) {
		return
	}
	for _, key := range u.e.machine.Keys(object) {
		if _, there := old[key.(string)]; !there {
			u.add(nil, object[key.(string)], Step{Key: key.(string)})
		}
	}
}
