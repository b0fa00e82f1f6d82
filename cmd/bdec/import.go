package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/alecthomas/kong"

	"bdec/schema"
	"bdec/schema/be"
)

const importName = "import"

type importCommand struct{ operands }

func (cmd *importCommand) run(c *console, f *flags) {
	if len(cmd.Operands) != 1 {
		c.refuse(errors.New("import takes one file, as in: bdec import accounts.cpy"))
		return
	}
	path := cmd.Operands[0]
	name := f.language(path)
	lang := languages[name]
	if !lang.isImported() {
		c.refuse(fmt.Errorf("import takes a copybook or C types, and reads %s as %s; --lang can say otherwise", path, name))
		return
	}
	l := &schema.Loader{ReadData: func(*schema.Read) (uint64, error) { return 1, nil }} // no input is at hand
	f.walk = f.Walk
	source := f.translate(l, lang, path)
	if !l.Failed() {
		be.CompileSource(l, source, be.Options{}) // the conditions of --when are checked only there
	}
	if c.diagnose(l, statusUsage) {
		c.print(source.Text)
	}
}

// translate runs an importer. Faults go to l, and the result is then unusable.
func (f *schemaFlags) translate(l *schema.Loader, lang language, path string) *schema.Source {
	if path == "" {
		l.Errorf(schema.Pos{}, "a schema in %s needs -s FILE", lang.title)
		return nil
	}
	f.refuseFlagsOfOthers(l, lang)
	return lang.translate(f, l, path)
}

// refuseFlagsOfOthers reports the flags of importers that a language has no use for.
func (f *importFlags) refuseFlagsOfOthers(l *schema.Loader, lang language) {
	if f.When != nil && !lang.isImported() {
		l.Errorf(schema.Pos{}, "--when is for a copybook or C types, and this schema is %s", lang.title)
	}
	if (f.Charset != "" || f.Recfm != "") && !lang.isCopybook {
		l.Errorf(schema.Pos{}, "--charset and --recfm are for a copybook, and this schema is %s", lang.title)
	}
}

// isBE reports whether a file defines something in BE, which any file could before the importers had their endings.
func (f *languageFlags) isBE(path string) bool {
	if !isFile(path) {
		return false
	}
	l := withoutData(nil)
	unit := be.Compile(l, path, be.Options{Defines: f.Define, Sets: f.Set, Include: f.Include})
	return !l.Failed() && len(unit.Schema.Defs)+len(unit.Schema.Constants) > 0
}

// takesImportForFile reports whether a command line that has the word "import" decodes a file of that name.
func takesImportForFile(given []*kong.Flag) bool {
	return slices.ContainsFunc(given, func(f *kong.Flag) bool { return f.Name == "schema" || f.Name == "format" || f.Name == "fields" })
}
