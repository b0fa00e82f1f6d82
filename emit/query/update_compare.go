package query

import (
	"encoding/json"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/itchyny/gojq"

	"bdec/emit/query/jq"
)

// A comparison finds how an update's result differs from its record.
type comparison struct {
	updater       *Updater
	record        any
	hasLongNumber *bool // of the record, once that is asked
	path          []Step

	yield   func(Change) bool
	stopped bool // yield has had enough
}

// run reports whether it has given all the changes.
func (c *comparison) run(record, result any, yield func(Change) bool) (isComplete bool) {
	*c = comparison{updater: c.updater, record: record, path: c.path[:0], yield: yield}
	c.compare(record, result)
	c.record, c.yield = nil, nil // either may hold much memory
	return !c.stopped
}

func (c *comparison) json(v any) []byte {
	var room []byte
	if text, isText := v.(string); isText {
		room = make([]byte, 0, len(text)+len(`""`)) // growing to megabytes would leave several times that behind
	}
	return c.updater.e.machine.AppendJSON(room, v)
}

func (c *comparison) compareAt(s Step, old, v any) {
	if c.stopped {
		return
	}
	c.path = append(c.path, s)
	c.compare(old, v)
	c.path = c.path[:len(c.path)-1]
}

func (c *comparison) compare(old, v any) {
	if _, rounded := v.(float64); rounded && c.losesDigits(old, v) {
		c.add(old, v)
		return
	}
	switch old := old.(type) {
	case map[string]any:
		if object, ok := v.(map[string]any); ok {
			c.compareObjects(old, object)
			return
		}
	case []any:
		if array, ok := v.([]any); ok && len(array) == len(old) {
			for i := range old {
				c.compareAt(Step{Index: i}, old[i], array[i])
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
	c.add(old, v)
}

func (c *comparison) compareObjects(old, object map[string]any) {
	if jq.Same(object, old) {
		return
	}
	machine := c.updater.e.machine
	kept := 0
	for _, key := range machine.Keys(old) {
		step := Step{Key: key.(string)}
		if v, there := object[step.Key]; there {
			kept++
			c.compareAt(step, old[step.Key], v)
		} else {
			c.give(Change{Path: slices.Concat(c.path, []Step{step})})
		}
	}
	if kept == len(object) {
		return
	}
	for _, key := range machine.Keys(object) {
		if _, there := old[key.(string)]; !there {
			c.add(nil, object[key.(string)], Step{Key: key.(string)})
		}
	}
}

func (c *comparison) give(change Change) {
	if !c.stopped {
		c.stopped = !c.yield(change)
	}
}

// add gives the change of the value at the current path, or so many steps further.
func (c *comparison) add(old, v any, more ...Step) {
	change := Change{Path: slices.Concat(c.path, more), JSON: c.json(v)}
	change.Float, change.Rounded = v.(float64)
	if change.Rounded {
		size := math.Abs(change.Float)
		if !c.updater.written[size] {
			// A difference keeps the error of its operands.
			was, _ := strconv.ParseFloat(string(c.json(old)), 64)
			size = max(size, math.Abs(was))
		}
		change.Slack = size / (1 << 51)
		if c.hasLongNumber == nil {
			c.hasLongNumber = new(hasLongNumber(c.record))
		}
		change.Doubtful = *c.hasLongNumber && !c.updater.written[math.Abs(change.Float)] || c.losesDigits(old, v)
	}
	c.give(change)
}

// losesDigits reports whether a float may be equal to a number only for lack of precision.
func (c *comparison) losesDigits(old, float any) bool {
	if _, same := old.(float64); same || gojq.Compare(old, float) != 0 {
		return false
	}
	return differ(string(c.json(old)), string(c.json(float)))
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
