package decode

import (
	"slices"

	"bdec/schema"
)

// whenEmpty compiles what an empty input does in the place of a root that does not
// repeat. It has no records, and is a fault only if the root starts with a requirement.
func (p *planner) whenEmpty() step {
	items := p.Root.Body.Items
	leading := 0
	for leading < len(items) && isRequirement(items[leading]) {
		leading++
	}
	required := p.items(items[:leading], env{def: p.info(p.Root)})
	if !slices.ContainsFunc(p.Root.Fields, alwaysTakesBytes) {
		return required
	}
	return sequence(required, func(m *machine) bool {
		text := "the input is empty, so it lacks the fields of " + p.Root.Name
		m.addNote(Note{Kind: Warning, Record: noRecord, Offset: Nowhere, Text: text})
		return true
	})
}

func isRequirement(item schema.Item) bool {
	f, ok := item.(*schema.Field)
	return ok && f.Complaint != nil
}

func alwaysTakesBytes(f *schema.Field) bool {
	return !f.Conditional && f.Size.Known && f.Size.Bytes > 0
}
