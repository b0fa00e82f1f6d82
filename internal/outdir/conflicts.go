package outdir

import (
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"

	"bdec/internal/atomicfile"
)

// Conflicts returns every reason not to write the inputs' outputs. alsoRead are the other files that must survive.
func (d *Dir) Conflicts(inputs, alsoRead []string) []error {
	ignoresCase := sync.OnceValue(func() bool { return atomicfile.IgnoresCase(d.existing) })
	return slices.Concat(d.sharedNames(inputs, ignoresCase), d.overwrites(inputs, alsoRead))
}

// sharedNames finds the inputs whose outputs would be one file. It calls ignoresCase only if that matters.
func (d *Dir) sharedNames(inputs []string, ignoresCase func() bool) (all []error) {
	byName := make(map[string]string, len(inputs))
	byFoldedName := make(map[string]string, len(inputs))
	for _, input := range inputs {
		name := d.name(input)
		// macOS also takes the two ways of writing an accent for the same.
		folded := norm.NFC.String(strings.ToLower(name))
		same, isTaken := byName[name]
		similar, isNearlyTaken := byFoldedName[folded]
		switch {
		case isTaken:
			all = append(all, fmt.Errorf("%s and %s would both be written to %s", same, input, d.Output(input)))
		case isNearlyTaken && ignoresCase():
			const text = "%s and %s would both be written to %s, as the directory ignores letter case"
			all = append(all, fmt.Errorf(text, similar, input, d.Output(input)))
		default:
			byName[name] = input
			byFoldedName[folded] = input
		}
	}
	return all
}

// overwrites finds the outputs whose place is taken by a file that is read, or by what is no file.
func (d *Dir) overwrites(inputs, alsoRead []string) (all []error) {
	if d.existing != d.path {
		return nil
	}
	withOlder := map[uint64][]string{} // inputs, by the fileKey of their older output
	for _, input := range inputs {
		older, err := os.Stat(d.place(input))
		switch {
		case err != nil:
		case older.Mode().IsRegular():
			key := fileKey(older)
			withOlder[key] = append(withOlder[key], input)
		default:
			all = append(all, fmt.Errorf("the output of %s would replace %s, which is no regular file", input, d.Output(input)))
		}
	}
	if len(withOlder) == 0 {
		return all
	}
	for _, path := range slices.Concat(inputs, alsoRead) {
		read, err := os.Stat(path)
		if err != nil {
			continue
		}
		for _, input := range withOlder[fileKey(read)] {
			if isFile(d.place(input), read) {
				all = append(all, fmt.Errorf("the output %s would replace %s, which this command reads", d.Output(input), path))
			}
		}
	}
	return all
}

func isFile(path string, file fs.FileInfo) bool {
	info, err := os.Stat(path)
	return err == nil && os.SameFile(info, file)
}
