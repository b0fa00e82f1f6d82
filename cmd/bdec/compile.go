package main

import (
	"cmp"
	"maps"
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
)

// A language is a front end.
type language struct {
	title   string
	endings []string
	read    func(path string) (*schema.Source, error)
	compile func(*schemaFlags, *schema.Loader, *schema.Source) *schema.Schema
}

// BE has no functions here, since it alone takes fields and constants from the command line.
var languages = map[string]language{
	"be": {endings: []string{".ini", ".berc", ".inc"}},
	"bellows": {"Bellows", []string{".bellows", ".blw"}, schema.ReadSource, func(_ *schemaFlags, l *schema.Loader, src *schema.Source) *schema.Schema {
		return bellows.Compile(l, src)
	}},
	"bdpl": {"BDPL", []string{".bdl", ".bdpl"}, schema.ReadSource, func(f *schemaFlags, l *schema.Loader, src *schema.Source) *schema.Schema {
		return bdpl.Compile(l, src, bdpl.Options{Root: f.Root, AllowFiles: f.AllowFiles, Records: !f.running})
	}},
	"rdef": {"rdef", []string{".rdef"}, schema.ReadVerbatimFile, func(f *schemaFlags, l *schema.Loader, src *schema.Source) *schema.Schema {
		return rdef.Compile(l, src, rdef.Use{Include: f.Include, Root: f.Root, Once: f.once})
	}},
	"best2": {"BEST/2", []string{".b2v", ".b2g", ".b2s"}, best2.Read, func(f *schemaFlags, l *schema.Loader, src *schema.Source) *schema.Schema {
		return best2.Compile(l, src, f.Include)
	}},
}

func languageNames() []string { return slices.Sorted(maps.Keys(languages)) }

// language returns the language of the schema at path, which may be "".
func (f *languageFlags) language(path string) string {
	if f.Lang != "" {
		return f.Lang
	}
	if name := languageByEnding(path); name != "" {
		return name
	}
	if best2.IsBEST1(path) {
		return "best2"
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
	for name, lang := range languages {
		if slices.Contains(lang.endings, strings.ToLower(filepath.Ext(path))) {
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
	case languages[lang].endings == nil:
		l.Errorf(schema.Pos{}, "--lang must be one of %s, not %q", strings.Join(languageNames(), ", "), lang)
	case fields != nil || f.Define != nil || f.Set != nil:
		l.Errorf(schema.Pos{}, "-e, -D and -S are for BE, and this schema is %s", languages[lang].title)
	default:
		return f.compileOther(l, languages[lang], path, bundled), func(flag, text string) uint64 { return be.Eval(l, nil, flag, text) }
	}
	return nil, nil
}

// compileOther compiles the bundled source, or else the file, in a language other than BE.
func (f *schemaFlags) compileOther(l *schema.Loader, lang language, path string, bundled *schema.Source) *schema.Schema {
	if bundled != nil {
		flags := *f
		flags.Root = cmp.Or(f.Root, formats.Root(bundled))
		return lang.compile(&flags, l, bundled)
	}
	source, err := lang.read(path)
	if err != nil {
		l.Errorf(schema.Pos{}, "%v", named(err))
		return nil
	}
	return lang.compile(f, l, source)
}
