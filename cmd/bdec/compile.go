package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"bdec/schema"
	"bdec/schema/bdpl"
	"bdec/schema/be"
	"bdec/schema/bellows"
	"bdec/schema/best2"
	"bdec/schema/formats"
	"bdec/schema/rdef"
	"bdec/schema/symfile"
)

// endings gives each language's file endings.
var endings = map[string][]string{
	"be":      {".ini", ".berc", ".inc"},
	"bellows": {".bellows", ".blw"},
	"bdpl":    {".bdl", ".bdpl"},
	"rdef":    {".rdef"},
	"best2":   {".b2v", ".b2g", ".b2s"},
}

// titles names the languages other than BE.
var titles = map[string]string{"bellows": "Bellows", "bdpl": "BDPL", "rdef": "rdef", "best2": "BEST/2"}

// language returns the language of the schema at path, which may be "".
func (f *languageFlags) language(path string) string {
	if f.Lang != "" {
		return f.Lang
	}
	if name := languageByEnding(path); name != "" {
		return name
	}
	// A pipe can be read only once, and that is for the compiler.
	if isFile(path) {
		if best2.IsCompiled(path) {
			return "best2"
		}
		source, err := schema.ReadSource(path)
		if err == nil && bellows.Recognises(source) {
			return "bellows"
		}
	}
	return "be"
}

func languageByEnding(path string) string {
	for name, list := range endings {
		if slices.Contains(list, strings.ToLower(filepath.Ext(path))) {
			return name
		}
	}
	return ""
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// An evaluator gives the value of a flag's expression, with a schema's own names.
type evaluator func(flag, text string) uint64

// compile runs the front end. Faults go to l, and the results are then unusable.
func (f *schemaFlags) compile(l *schema.Loader, path string, fields *string) (*schema.Schema, evaluator) {
	options := be.Options{Defines: f.Define, Sets: f.Set, Include: f.Include, Fields: fields}
	lang, bundled := f.language(path), (*schema.Source)(nil)
	if f.Format != "" && path == "" {
		if bundled = formats.Format(f.Format); bundled != nil {
			lang = languageByEnding(bundled.Name)
		}
	}
	switch {
	case f.Format != "" && f.Schema != "":
		l.Errorf(schema.Pos{}, "-s and -f cannot be used together; a schema can include a bundled format")
	case f.Format != "" && path == "" && bundled == nil:
		l.Errorf(schema.Pos{}, "%v", unknownFormat(f.Format))
	case lang == "be" && bundled != nil:
		unit := be.CompileSource(l, bundled, options)
		return unit.Schema, unit.Eval
	case lang == "be":
		unit := be.Compile(l, path, options)
		return unit.Schema, unit.Eval
	case endings[lang] == nil:
		l.Errorf(schema.Pos{}, "--lang must be be, bellows, bdpl, rdef or best2, not %q", lang)
	case fields != nil || f.Define != nil || f.Set != nil:
		l.Errorf(schema.Pos{}, "-e, -D and -S are for BE, and this schema is %s", titles[lang])
	default:
		return f.compileOther(l, lang, path, bundled), func(flag, text string) uint64 { return be.Eval(l, nil, flag, text) }
	}
	return nil, nil
}

// compileOther compiles the bundled source, or else the file, in a language other than BE.
func (f *schemaFlags) compileOther(l *schema.Loader, lang, path string, source *schema.Source) *schema.Schema {
	var err error
	root := f.Root
	switch {
	case source != nil:
		root = cmp.Or(root, formats.Root(source))
	case lang == "rdef":
		source, err = schema.ReadVerbatimFile(path)
	case lang == "best2":
		source, err = best2.Read(path)
	default:
		source, err = schema.ReadSource(path)
	}
	switch {
	case err != nil:
		l.Errorf(schema.Pos{}, "%v", named(err))
		return nil
	case lang == "best2":
		return best2.Compile(l, source, f.Include)
	case lang == "bdpl":
		return bdpl.Compile(l, source, bdpl.Options{Root: root, AllowFiles: f.AllowFiles, Records: !f.running})
	case lang == "rdef":
		return rdef.Compile(l, source, rdef.Use{Include: f.Include, Root: root, Once: f.once})
	}
	return bellows.Compile(l, source)
}

// A symbolFile is the value of a -y, and of the -Y before it.
type symbolFile struct{ arg, format string }

func pairSymbolFiles(flags []string) (files []symbolFile) {
	format := ""
	for _, flag := range flags {
		if value, ok := strings.CutPrefix(flag, "--symbol-format="); ok {
			format = value
		} else if value, ok := strings.CutPrefix(flag, "--symbols="); ok {
			files = append(files, symbolFile{value, format})
		}
	}
	return files
}

// loadSymbols reads the symbol files. It reports what is wrong with them.
func (f *languageFlags) loadSymbols(c *console) (table *schema.Symbols, ok bool) {
	for _, format := range f.SymbolFormats {
		if !slices.Contains(symfile.Formats, format) {
			c.refuse(fmt.Errorf("-Y must be one of %s, not %q", strings.Join(symfile.Formats, ", "), format))
			return nil, false
		}
	}
	if f.symbolFiles == nil {
		return nil, true
	}
	var all []schema.Symbol
	for _, file := range f.symbolFiles {
		path, text := splitAddress(file.arg)
		bias, ok := f.evalAddress(c, nil, "-y", text)
		if !ok {
			return nil, false
		}
		list, err := symfile.Read(path, file.format, bias)
		if err != nil {
			c.refuse(named(err))
			return nil, false
		}
		all = append(all, list...)
	}
	return schema.NewSymbols(all), true
}

// splitAddress parts FILE@ADDR, unless all of it names a file.
func splitAddress(arg string) (path, address string) {
	i := strings.LastIndexByte(arg, '@')
	if _, err := os.Stat(arg); err == nil || i < 0 {
		return arg, ""
	}
	return arg[:i], arg[i+1:]
}

// evalAddress evaluates a flag's expression, of which "" is 0.
func (f *languageFlags) evalAddress(c *console, symbols *schema.Symbols, flag, text string) (addr uint64, ok bool) {
	if text == "" {
		return 0, true
	}
	l := &schema.Loader{Symbols: symbols}
	if addr = be.Eval(l, nil, flag, text); l.Failed() && f.Set != nil {
		// The constants come second, as one of them may need the input.
		l = &schema.Loader{Symbols: symbols}
		addr = be.Eval(l, f.Set, flag, text)
	}
	return addr, c.diagnose(l, statusUsage)
}

// diagnose prints a loader's messages, and reports whether there was no error.
func (c *console) diagnose(l *schema.Loader, onError status) bool {
	if c.show(&l.Diagnostics); l.Failed() {
		c.raise(onError)
	}
	return !l.Failed()
}
