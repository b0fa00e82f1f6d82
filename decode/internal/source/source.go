// Package source is the one interface behind which each way of making records stands:
// layouts, programs, jobs and containers, in the packages below this one.
package source

import (
	"bdec/decode/internal/analysis"
	"bdec/decode/internal/engine"
	"bdec/internal/record"
)

// A Source is a schema that is ready to make records. Threads share it.
type Source interface {
	// Program has the analysis, and what else the machines share.
	Program() *engine.Program
	Traits() Traits
	// Run puts the records of one input on the machine's tape, and delivers them.
	// It leaves the machine failed if it has not reached the input's end.
	Run(m *engine.Machine)

	// Records returns the outline of the records.
	Records() record.Outline
	// Header returns the outline of what a query sees as the header, or nil.
	Header() record.Outline
	// Outer returns the forms of the records that --header adds, or nil.
	Outer() record.Outline

	// Route leads to the arrays whose elements are the records, or is nil.
	Route() *analysis.Route
	// CanShard says why the records cannot be told apart by where they start, or is nil.
	CanShard() error
	// Ways says what the records are and how each is decoded, or is nil if the mode says all.
	Ways() []analysis.Reason
}

// Traits are what the scheduler needs to know about a source.
type Traits struct {
	ReadsText bool // an input in UTF-16 or UTF-32 is read as UTF-8
	// RootRepeats is set if a record that is cut short may mean that the root should not repeat.
	RootRepeats bool
	// SameNodes is set if nodes owe nothing to an input but its layout, so that traces and templates serve the next.
	SameNodes bool
	// FormatsApart is set if a second thread may format the tapes of a document.
	FormatsApart bool
	// Revises is set if a record can be decoded again, for a reviser.
	Revises bool
}

// Plain has the methods for which most sources need only their analysis.
type Plain struct{ Compiled *engine.Program }

// Program returns Compiled.
func (p Plain) Program() *engine.Program { return p.Compiled }

// Route returns that of the analysis.
func (p Plain) Route() *analysis.Route { return p.Compiled.Route }

// CanShard asks the analysis.
func (p Plain) CanShard() error { return p.Compiled.CanShard() }

// Ways returns nil.
func (Plain) Ways() []analysis.Reason { return nil }
