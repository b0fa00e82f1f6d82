package query

import (
	"slices"

	"bdec/emit"
	"bdec/internal/record"
)

// An ElementUpdater runs the stages of an update that change the elements of arrays one by one.
type ElementUpdater struct {
	updater *Updater
	stages  []elementStage
	met     []bool // the stage's array or element has come
	due     []any  // whether each stage is for the current element
}

// NewSplitUpdater is NewUpdater for one record that is too large to hold. If elements
// is not nil, it has its share of the update, and rest has only what is left.
func (a *Analysis) NewSplitUpdater(s Setting, name string, report func(record.Note)) (rest *Updater, elements *ElementUpdater) {
	parts := a.split()
	if parts == nil {
		return a.NewUpdater(s, name, report), nil
	}
	elements = &ElementUpdater{
		updater: parts.elements.NewUpdater(s, name, report),
		stages:  parts.stages,
		met:     make([]bool, len(parts.stages)),
		due:     make([]any, len(parts.stages)),
	}
	return parts.rest.NewUpdater(s, name, report), elements
}

// Reads reports whether the update may read or change any of the member at a path.
func (u *Updater) Reads(keys []string) bool { return u.e.demand.reaches(keys) }

// Meet takes note of an array.
func (u *ElementUpdater) Meet(keys []string) {
	for i, stage := range u.stages {
		if stage.index == everyElement && slices.Equal(stage.keys, keys) {
			u.met[i] = true
		}
	}
}

// Begin returns the visitor for an element of the array at a path, or nil if the update leaves it alone.
func (u *ElementUpdater) Begin(keys []string, index int) emit.Visitor {
	wanted := false
	for i, stage := range u.stages {
		due := (stage.index == index || stage.index == everyElement) && slices.Equal(stage.keys, keys)
		u.due[i] = due
		u.met[i] = u.met[i] || due
		wanted = wanted || due
	}
	if !wanted {
		return nil
	}
	b := &u.updater.e.builder
	b.root = everything
	b.Begin(0, 0)
	return b
}

// End updates the element that the visitor has been given. The paths are those in the
// record. The error is that of a query which halts.
func (u *ElementUpdater) End(keys []string, index int, address uint64) (Update, error) {
	e := u.updater.e
	var around any = []any{e.builder.value}
	for _, key := range slices.Backward(keys) {
		around = map[string]any{key: around}
	}
	around.(map[string]any)[stageKey] = u.due
	e.builder.value = around
	e.record = 0
	e.address = address
	e.end(nil)
	update := u.updater.Take()
	for _, c := range update.Changes {
		if len(c.Path) > len(keys) {
			c.Path[len(keys)].Index = index
		}
	}
	return update, e.err
}

// Unmet returns the path of an array or an element that the update names and the record has not had, or nil.
func (u *ElementUpdater) Unmet() (path []Step) {
	i := slices.Index(u.met, false)
	if i < 0 {
		return nil
	}
	for _, key := range u.stages[i].keys {
		path = append(path, Step{Key: key})
	}
	if index := u.stages[i].index; index != everyElement {
		path = append(path, Step{Index: index})
	}
	return path
}
