package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"bdec/schema"
	"bdec/schema/symfile"
)

// A symbolFile is the value of a -y, and of the -Y before it.
type symbolFile struct{ arg, format string }

func (f *languageFlags) pairSymbolFiles(given []*kong.Flag) (files []symbolFile) {
	format := ""
	formats := f.SymbolFormats
	for _, flag := range given {
		switch flag.Name {
		case "symbol-format":
			format = formats[0]
			formats = formats[1:]
		case "symbols":
			files = append(files, symbolFile{arg: f.Symbols[len(files)], format: format})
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
			c.refuse(withPath(err))
			return nil, false
		}
		all = append(all, list...)
		if len(list) == 0 {
			c.tell(message{Level: "warning", File: path, Message: "it has no symbols"}, line(path+": warning: it has no symbols"))
		}
	}
	return schema.NewSymbols(all), true
}
