// Package rc does the work of Haiku's resource compiler: scripts to a .rsrc file, and back.
package rc

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strings"

	"bdec/decode/rsrc"
	"bdec/internal/atomicfile"
	"bdec/internal/bmessage"
	"bdec/internal/diag"
	"bdec/schema"
	"bdec/schema/rdef"
)

// A Job is one run. Its messages go to the Diagnostics.
type Job struct {
	*schema.Diagnostics
	Inputs           []string // "-" is Stdin
	Stdin            io.Reader
	Output           string // if "", it is named after the first input
	Include          []string
	Merge, AutoNames bool
}

const stdinName = "<stdin>"

// output returns the path to write, which has the ending to.
func (j *Job) output(from, to string) string {
	switch {
	case j.Output == "":
		return strings.TrimSuffix(j.Inputs[0], from) + to
	case strings.HasSuffix(j.Output, to):
		return j.Output
	}
	return j.Output + to
}

func (j *Job) failOn(path string, err error) {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	if errors.Is(err, fs.ErrNotExist) {
		j.Errorf(schema.Pos{}, "%s not found", path)
	} else {
		j.Errorf(schema.Pos{}, "%s: %v", path, err)
	}
}

func (j *Job) write(path string, data []byte) {
	if err := atomicfile.WriteFile(path, data); err != nil {
		if inner, ok := errors.AsType[*fs.PathError](err); ok {
			err = inner.Err
		}
		j.Errorf(schema.Pos{}, "cannot write %s: %v", path, err)
	}
}

// A collection has one resource at most for each key.
type collection struct {
	list   []*bmessage.Resource // nil where one was replaced
	places map[bmessage.Key]int
}

func (c *collection) add(r *bmessage.Resource) (replaced bool) {
	old, replaced := c.places[r.Key]
	if replaced {
		c.list[old] = nil
	}
	c.places[r.Key] = len(c.list)
	c.list = append(c.list, r)
	return replaced
}

func (c *collection) resources() (all []bmessage.Resource) {
	for _, r := range c.list {
		if r != nil {
			all = append(all, *r)
		}
	}
	return all
}

// Compile writes the scripts' resources.
func (j *Job) Compile() {
	path := j.output(".rdef", ".rsrc")
	all := collection{places: map[bmessage.Key]int{}}
	if _, err := os.Stat(path); j.Merge && !errors.Is(err, fs.ErrNotExist) {
		old, inExecutable := j.read(path)
		if inExecutable {
			j.Errorf(schema.Pos{}, "%s is an executable, which merging would destroy", path)
		}
		for i := range old {
			all.add(&old[i])
		}
	}
	for _, input := range j.Inputs {
		if !j.Failed() {
			j.compile(input, &all)
		}
	}
	if j.Failed() {
		return
	}
	resources := all.resources()
	if len(resources) > rsrc.MostForHaiku {
		j.Warnf(schema.Pos{}, "%s has %d resources, and Haiku reads no file with more than %d",
			path, len(resources), rsrc.MostForHaiku)
	}
	if file, err := rsrc.File(resources); err != nil {
		j.failOn(path, err)
	} else {
		j.write(path, file)
	}
}

func (j *Job) compile(input string, all *collection) {
	var source *schema.Source
	var err error
	if input == "-" {
		source, err = diag.ReadVerbatim(j.Stdin, stdinName)
	} else {
		source, err = diag.ReadVerbatimFile(input)
	}
	if err != nil {
		j.failOn(input, err)
		return
	}
	script := rdef.Parse(j.Diagnostics, source, rdef.Options{Include: j.Include, Piped: input == "-", AutoNames: j.AutoNames})
	if script == nil {
		return
	}
	for i := range script.Resources {
		if r := &script.Resources[i]; all.add(&r.Resource) && !j.Merge {
			j.Errorf(r.Pos, "duplicate resource: there is one of the type %s with the ID %d already", r.Code, r.ID)
			return
		}
	}
}

// read returns a container's resources, little-endian. It is as strict as Haiku.
func (j *Job) read(path string) (all []bmessage.Resource, inExecutable bool) {
	var data []byte
	var err error
	if path == "-" {
		data, err = io.ReadAll(io.LimitReader(j.Stdin, math.MaxInt32))
	} else if info, statErr := os.Stat(path); statErr == nil && info.Mode()&fs.ModeDevice != 0 {
		err = errors.New("it is a device, and not a resource file")
	} else {
		data, err = os.ReadFile(path)
	}
	if err != nil {
		j.failOn(path, err)
		return nil, false
	}
	index, _ := rsrc.Read(bytes.NewReader(data), uint64(len(data)), math.MaxInt32) // memory cannot fail
	for _, f := range index.Faults {
		switch {
		case f.Tolerated:
			j.Warnf(schema.Pos{}, "%s: offset %d: %s", path, f.Offset, f.Text)
		case f.Offset == 0 && !index.InExecutable:
			j.Errorf(schema.Pos{}, "%s is not a resource file", path)
		default:
			j.Errorf(schema.Pos{}, "%s: offset %d: %s", path, f.Offset, f.Text)
		}
	}
	if j.Failed() && len(index.Entries) > 0 {
		j.Errorf(schema.Pos{}, "%s is damaged; bdec -f rsrc prints what can be read", path)
	}
	for _, e := range slices.DeleteFunc(index.Entries, func(e rsrc.Entry) bool { return !e.Labelled }) {
		r := bmessage.Resource{Key: e.Key, Name: e.Name, Data: data[e.Offset:][:e.Size]}
		if index.Big {
			r.Data = r.Code.LittleEndian(r.Data)
		}
		all = append(all, r)
	}
	return all, index.InExecutable
}

// Decompile writes a script that compiles to the containers' resources.
func (j *Job) Decompile() {
	path := j.output(".rsrc", ".rdef")
	seen := map[bmessage.Key]bool{}
	s := script{autoNames: j.AutoNames, symbols: map[string]bool{}}
	for _, input := range j.Inputs {
		resources, _ := j.read(input)
		if j.Failed() {
			return
		}
		for _, r := range resources {
			if seen[r.Key] {
				j.Warnf(schema.Pos{}, "%s: a second resource has the type %s and the ID %d, so the script needs -m to compile",
					input, r.Code, r.ID)
			}
			seen[r.Key] = true
			s.add(r)
			if s.text.Len() > maxScript {
				j.Errorf(schema.Pos{}, "%s would have more than %d MiB, which is the limit for a script", path, maxScript>>20)
				return
			}
		}
	}
	if !j.AutoNames {
		j.write(path, s.text.Bytes())
		return
	}
	enum := fmt.Sprintf("\nenum {\n%s};\n", &s.enum)
	j.write(path+".h", []byte(enum))
	if !j.Failed() {
		j.write(path, append([]byte(includeOrEnum(path+".h", enum)), s.text.Bytes()...))
	}
}
