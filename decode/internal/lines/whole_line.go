package lines

import "bdec/schema"

// MayTakePassedLines reports whether a field may take a blank line or a comment that a test has looked
// past. It errs towards true. If not, such lines need not stay in memory.
func MayTakePassedLines(s *schema.Schema, rootRepeats bool) bool {
	for _, d := range s.Defs {
		startsInput := d == s.Defs[0] && !rootRepeats
		if hasWholeLineAfterTest(d.Body.Items, !startsInput) {
			return true
		}
	}
	return false
}

// hasWholeLineAfterTest takes any block for a test, and also what comes before the items if mayFollowTest is set.
func hasWholeLineAfterTest(items []schema.Item, mayFollowTest bool) bool {
	for _, item := range items {
		switch item := item.(type) {
		case *schema.Block:
			first := item.Items[0].(*schema.Field)
			if mayFollowTest && first.Word.Cut == schema.WholeLine {
				return true
			}
			mayTakeNoLine := first.Count != nil
			mayFollowTest = mayFollowTest && mayTakeNoLine
		case *schema.Choice:
			mayFollowTest = true
			if hasWholeLineAfterTest(item.Arms[0].Items, mayFollowTest) {
				return true
			}
		default:
			mayFollowTest = true
		}
	}
	return false
}
