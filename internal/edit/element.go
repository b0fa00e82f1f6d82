package edit

import (
	"bdec/emit"
	"bdec/emit/query"
)

// An elementEditor updates the elements of a large document's arrays as they
// are read, and holds one at a time. A nil one updates none.
type elementEditor struct {
	*editor
	updater *query.ElementUpdater

	// Of the current element:
	parts  partList
	values emit.Visitor // builds it for the update
	path   []query.Step
}

// meet takes note of an array.
func (e *elementEditor) meet(keys []string) {
	if e != nil {
		e.updater.Meet(keys)
	}
}

// unmet returns the path of an array or an element that the update names and the record has not had, or nil.
func (e *elementEditor) unmet() []query.Step {
	if e == nil {
		return nil
	}
	return e.updater.Unmet()
}

// begin reports whether an element is to be updated.
func (e *elementEditor) begin(keys []string, index int, addr uint64) bool {
	if e == nil || e.record.elementErr != nil || e.record.queryFailed || e.halt != nil {
		return false
	}
	e.values = e.updater.Begin(keys, index)
	e.parts.Begin(0, addr)
	return e.values != nil
}

// open declines a container past a limit, and the record is then refused.
func (e *elementEditor) open(it *emit.Item) bool {
	if e.parts.isFull() || !e.values.Open(it) {
		return false
	}
	return e.parts.Open(it)
}

func (e *elementEditor) close(it *emit.Item) {
	e.parts.Close(it)
	e.values.Close(it)
}

func (e *elementEditor) leaf(it *emit.Item) {
	e.parts.Leaf(it)
	e.values.Leaf(it)
}

func (e *elementEditor) piece(it *emit.Item, which int) {
	e.parts.Piece(it, which)
	e.values.Piece(it, which)
}

// end writes the element's changes at once.
func (e *elementEditor) end(keys []string, index int, recordAddr uint64) {
	var u query.Update
	u, e.halt = e.updater.End(keys, index, recordAddr)
	switch {
	case e.record.queryFailed || e.halt != nil:
	case e.parts.isFull():
		e.record.elementErr = e.tooLarge()
	case u.Results != 1:
		e.record.elementErr = resultsError(u.Results)
	default:
		e.path = e.path[:0]
		for _, key := range keys {
			e.path = append(e.path, query.Step{Key: key})
		}
		e.path = append(e.path, query.Step{Index: index})
		e.record.elementErr = e.changer.apply(&e.parts, e.path, u)
	}
	e.changer.endElement()
}
