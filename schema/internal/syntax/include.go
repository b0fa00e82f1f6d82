package syntax

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"bdec/internal/diag"
	"bdec/schema"
)

// MaxIncludes bounds the files that a schema includes, counting repeats.
const MaxIncludes = 10_000

// A Budget bounds all includes together, as each can double the one before.
type Budget struct{ files, bytes int }

// AddFile counts an included file.
func (b *Budget) AddFile() error {
	b.files++
	if b.files > MaxIncludes {
		return fmt.Errorf("more than %d files are included", MaxIncludes)
	}
	return nil
}

// AddText counts the bytes of a source.
func (b *Budget) AddText(src *schema.Source) error {
	b.bytes += len(src.Text)
	if b.bytes > diag.MaxSourceSize {
		return fmt.Errorf("the schema and its includes have more than %d MiB of text", diag.MaxSourceSize>>20)
	}
	return nil
}

// Dirs returns the directories in path lists.
func Dirs(lists ...string) (dirs []string) {
	for _, list := range lists {
		dirs = append(dirs, filepath.SplitList(list)...)
	}
	return dirs
}

// Regular describes a file that may be included: a device or a pipe might never end.
func Regular(path string) (info fs.FileInfo, ok bool) {
	info, err := os.Stat(path)
	return info, err == nil && info.Mode().IsRegular()
}
