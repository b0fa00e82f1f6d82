package main

import (
	"bdec/decode"
	"bdec/internal/betext"
	"bdec/internal/cobol"
	"bdec/schema"
)

func (f *schemaFlags) copybookOptions() cobol.Options {
	return cobol.Options{
		Root: f.Root, Charset: f.Charset, Recfm: f.Recfm, Include: f.Include, Defines: f.Define, AllRecords: f.Fields != nil,
	}
}

func translateCopybook(f *schemaFlags, l *schema.Loader, path string) *schema.Source {
	source, err := schema.ReadSource(path)
	if err != nil {
		l.Errorf(schema.Pos{}, "%v", withPath(err))
		return nil
	}
	options := f.copybookOptions()
	options.Whens, err = betext.ParseWhens(f.When)
	if err != nil {
		l.Errorf(schema.Pos{}, "%v", err)
		return nil
	}
	return cobol.Translate(&l.Diagnostics, source, options)
}

// copybookHint says which flags to try, if a note suggests that they are wrong for a copybook. The flags may be nil.
func (f *schemaFlags) copybookHint(n decode.Note) string {
	if f == nil || !f.latest.isCopybook || f.Fields != nil || n.Kind != decode.Nonconforming || n.OfEdit {
		return ""
	}
	if n.Record == 0 {
		return cobol.Hint(f.copybookOptions())
	}
	if n.Ends {
		return cobol.HintAtEnd(f.copybookOptions())
	}
	return ""
}
