package codec

// A ShowRow says how a value is printed. A new one has a Name and a stage, and
// then either the fields of a time, or Size, Noun, Print and Parse.
type ShowRow struct {
	Name     string
	from     Stage
	argument *Argument

	// Size is the bytes that Print takes and Parse gives. Those of a number go from the most significant on.
	Size int
	Noun string // what the text is, for messages
	// Print appends text that no output has to escape: a letter, a digit or a colon, and then those, points and hyphens.
	Print func(dst, b []byte) []byte
	// Parse returns bytes of another size, or none, if the text is wrong.
	Parse func(text string) []byte

	isTime bool
	places int   // the decimal places of a second that its unit is, up to 9
	epoch  int64 // its zero, in seconds since 1970
}

// OfShow returns a form's row.
func OfShow(s Show) *ShowRow { return shows[s] }

func (row *ShowRow) rule(s Show) Rule {
	apply := func(f *Format) { f.Show = s }
	return Rule{Name: row.Name, From: row.from, To: Finished, Apply: apply, Argument: row.argument, Size: row.Size}
}
