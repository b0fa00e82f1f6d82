package main

import (
	"os"

	"bdec/internal/betext"
	"bdec/internal/ctypes"
	"bdec/internal/pipeline"
	"bdec/schema"
)

// importedC is kept because a schema that reads its input is compiled for each one, and the import need not be.
type importedC struct {
	path        string
	translation *ctypes.Translation
}

func translateC(f *schemaFlags, l *schema.Loader, path string) *schema.Source {
	if f.importedC == nil || f.importedC.path != path {
		translation, err := f.importC(path)
		if err != nil {
			l.ErrorLines(withPath(err).Error())
			return nil
		}
		f.importedC = &importedC{path, translation}
	}
	for _, text := range f.importedC.translation.Warnings {
		l.WarnLines(path + ": " + text)
	}
	return f.importedC.translation.Source
}

func (f *schemaFlags) importC(path string) (*ctypes.Translation, error) {
	whens, err := betext.ParseWhens(f.When)
	if err != nil {
		return nil, err
	}
	compiler := ctypes.Compiler{CC: os.Getenv("CC"), CFlags: os.Getenv("CFLAGS"), Defines: f.Define, Include: f.Include}
	return ctypes.Import(path, ctypes.Options{Root: f.Root, Fields: f.Fields, Walk: f.walk, Whens: whens, Compiler: compiler})
}

// warnOfUnmappedCore is for a program's type that is given a core file, where an address would be taken for an offset.
// A pipe is not looked into, since that would hold up its first records.
func (f *schemaFlags) warnOfUnmappedCore(l *schema.Loader, src *pipeline.Source) {
	if f.importedC == nil || l.Failed() || src.IsCore() || !isFile(src.Path) || !ctypes.IsBinary(f.importedC.path) {
		return
	}
	if pipeline.IsCoreFile(src.Path) {
		l.WarnLines(src.Name() + ": a type reads this core file as plain bytes; to read it as memory, give --root a variable, or use --walk")
	}
}
