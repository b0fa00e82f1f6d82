package edit

import (
	"errors"
	"fmt"

	"bdec/emit/query"
	"bdec/schema"
)

// A refusal is why a record is not changed, with the value that it is about.
type refusal struct {
	path  []query.Step  // or nil
	field *schema.Field // or nil
	text  string
}

func (r *refusal) Error() string {
	var path string
	for i, step := range r.path {
		switch {
		case step.Key == "":
			path += fmt.Sprintf("[%d]", step.Index)
		case i > 0:
			path += "." + step.Key
		default:
			path = step.Key
		}
	}
	if path == "" {
		return r.text
	}
	return path + ": " + r.text
}

const (
	useEncode     = "bdec encode can do that"
	noSuchMember  = "the record has no such member"
	lengthIsFixed = "the array's length cannot change; " + useEncode
)

// needsEncode returns the error for a change that only encode can make.
func needsEncode(format string, args ...any) error {
	return errors.New(fmt.Sprintf(format, args...) + "; " + useEncode)
}

func resultsError(results int) error {
	if results == 0 {
		return errors.New("the update has no result, and a record cannot be left out; " +
			"write `if … then … end`, not `select`, or else " + useEncode)
	}
	return needsEncode("the update has %d results, and a record cannot be added", results)
}
