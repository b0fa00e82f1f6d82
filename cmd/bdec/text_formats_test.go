package main

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"bdec/internal/need"
)

// Objects and arrays, as encoding/json gives them.
type (
	members  = map[string]any
	elements = []any
)

// A textFile is read here with nothing of bdec's. Its methods take lines from the start.
type textFile struct {
	t     *testing.T
	lines []string
}

func (f *textFile) line() string {
	line := f.lines[0]
	f.lines = f.lines[1:]
	return line
}

func (f *textFile) words() []string { return strings.Fields(f.line()) }

func (f *textFile) count() int { return int(f.number(f.line())) }

// isAt reports whether the next line starts with one of some texts, or there is none.
func (f *textFile) isAt(starts ...string) bool {
	startsLine := func(start string) bool { return strings.HasPrefix(strings.TrimSpace(f.lines[0]), start) }
	return len(f.lines) == 0 || slices.ContainsFunc(starts, startsLine)
}

func (f *textFile) number(word string) float64 {
	x, err := strconv.ParseFloat(strings.TrimSpace(word), 64)
	if err != nil {
		f.t.Fatal(err)
	}
	return x
}

func (f *textFile) numbers(words []string) elements {
	all := elements{}
	for _, word := range words {
		all = append(all, f.number(word))
	}
	return all
}

// rows takes the lines that start with a number.
func (f *textFile) rows(record func(elements) members) elements {
	all := elements{}
	for len(f.lines) > 0 && f.isAt(strings.Split("-0123456789", "")...) {
		all = append(all, record(f.numbers(f.words())))
	}
	return all
}

func (f *textFile) times(n int, record func() members) elements {
	all := elements{}
	for range n {
		all = append(all, record())
	}
	return all
}

func point(v elements) members { return members{"id": v[0], "at": v[1:]} }

func tsplibEntries(f *textFile, end ...string) elements {
	all := elements{}
	for !f.isAt(end...) {
		key, value, _ := strings.Cut(f.line(), ":")
		all = append(all, members{"key": strings.TrimSpace(key), "value": strings.TrimSpace(value)})
	}
	return all
}

func readTSPLIB(f *textFile) members {
	doc := members{"entries": tsplibEntries(f, "NODE_COORD_S", "EDGE_WEIGHT_S", "FIXED", "TOUR")}
	lists := elements{}
	for !f.isAt("EOF") {
		switch section := f.words()[0]; section {
		case "NODE_COORD_SECTION":
			doc["nodes"] = f.rows(point)
		case "DISPLAY_DATA_SECTION":
			doc["points"] = f.rows(point)
		case "EDGE_WEIGHT_SECTION":
			doc["lines"] = f.rows(func(v elements) members { return members{"weights": v} })
		case "DEMAND_SECTION":
			doc["demands"] = f.rows(func(v elements) members { return members{"id": v[0], "amount": v[1]} })
		case "FIXED_EDGES_SECTION":
			edges := f.rows(func(v elements) members { return members{"from": v[0], "to": v[len(v)-1]} })
			doc["fixed_edges"] = edges[:len(edges)-1]
		default:
			lines := f.rows(func(v elements) members { return members{"nodes": v} })
			lists = append(lists, members{"section": section, "lines": lines})
		}
	}
	doc["lists"] = lists
	return doc
}

func readCoordinates(f *textFile) members {
	doc := readTSPLIB(f)
	return members{"entries": doc["entries"], "nodes": doc["nodes"]}
}

func readTSPLIBMatrix(f *textFile) members {
	doc := members{"entries": tsplibEntries(f, "DIMENSION")}
	doc["n"] = f.number(f.words()[1])
	doc["middle_entries"] = tsplibEntries(f, "EDGE_WEIGHT_FORMAT")
	format := f.words()[1]
	doc["format"] = format
	doc["last_entries"] = tsplibEntries(f, "EDGE_WEIGHT_SECTION")
	f.line()
	var weights elements
	for !f.isAt("EOF", "DISPLAY") {
		weights = append(weights, f.numbers(f.words())...)
	}
	doc[map[string]string{"UPPER_ROW": "upper", "LOWER_DIAG_ROW": "lower_with_diagonal"}[format]] = weights
	if f.line() != "EOF" {
		doc["points"] = f.rows(point)
	}
	return doc
}

func readXYZ(f *textFile) members {
	var frames elements
	for len(f.lines) > 0 {
		n := f.count()
		title := strings.TrimSpace(f.line())
		atoms := f.times(n, func() members {
			words := f.words()
			v := f.numbers(words[1:])
			return members{"element": words[0], "x": v[0], "y": v[1], "z": v[2], "more": v[3:]}
		})
		frames = append(frames, members{"title": title, "atoms": atoms})
	}
	return members{"frames": frames}
}

func readGmsh(f *textFile) members {
	f.line()
	doc := members{"float_size": f.number(f.words()[2])}
	f.line()
	sections := elements{}
	for len(f.lines) > 0 {
		switch name := f.line(); name {
		case "$PhysicalNames":
			doc["groups"] = f.times(f.count(), func() members {
				parts := strings.Split(f.line(), `"`)
				v := f.numbers(strings.Fields(parts[0]))
				return members{"dimension": v[0], "tag": v[1], "name": parts[1]}
			})
		case "$Nodes":
			f.line()
			doc["nodes"] = f.rows(func(v elements) members { return members{"id": v[0], "x": v[1], "y": v[2], "z": v[3]} })
		case "$Elements":
			f.line()
			doc["elements"] = f.rows(func(v elements) members {
				end := 3 + int(v[2].(float64))
				return members{"id": v[0], "type": v[1], "tags": v[3:end], "nodes": v[end:]}
			})
		default:
			sections = append(sections, gmshSection(f, name))
		}
		f.line()
	}
	doc["sections"] = sections
	return doc
}

func gmshSection(f *textFile, name string) members {
	section := members{"name": name, "closed_by": "$End" + name[1:]}
	if name == "$NodeData" {
		value := func() members { return members{"value": f.number(f.line())} }
		section["labels"] = f.times(f.count(), func() members { return members{"text": strings.Trim(f.line(), `"`)} })
		section["reals"] = f.times(f.count(), value)
		section["integers"] = f.times(f.count(), value)
		section["nodes"] = f.rows(func(v elements) members { return members{"id": v[0], "values": v[1:]} })
	}
	lines := elements{}
	for !f.isAt("$") {
		lines = append(lines, members{"text": f.line()})
	}
	section["lines"] = lines
	return section
}

func readESRI(f *textFile) members {
	doc := members{}
	header := [][2]string{{"columns", "ncols"}, {"rows", "nrows"}, {"x", "x"}, {"y", "y"}, {"size", "cellsize"}}
	if strings.HasPrefix(f.lines[len(header)], "NODATA") {
		header = append(header, [2]string{"nodata", "nodata"})
	}
	for _, names := range header {
		words := f.words()
		doc[names[0]+"_key"] = words[0]
		doc[names[1]] = f.number(words[1])
	}
	var rows elements
	cells := f.numbers(strings.Fields(strings.Join(f.lines, " ")))
	for row := range slices.Chunk(cells, int(doc["ncols"].(float64))) {
		rows = append(rows, members{"cells": row})
	}
	doc["rows"] = rows
	return doc
}

func readMatrixMarket(f *textFile) members {
	banner := f.words()
	doc := members{"object": banner[1], "format": banner[2], "field": banner[3], "symmetry": banner[4]}
	for f.isAt("%") {
		f.line()
	}
	size := f.numbers(f.words())
	doc["rows"] = size[0]
	doc["columns"] = size[1]
	switch dense := func(v elements) members { return members{"value": v} }; {
	case banner[2] == "coordinate":
		doc["entries"] = f.rows(func(v elements) members { return members{"row": v[0], "column": v[1], "value": v[2:]} })
	case banner[4] == "general":
		doc["entries"] = f.rows(dense)
	default:
		doc["triangle"] = f.rows(dense)
	}
	return doc
}

// pdbColumns takes a line, and returns a function that gives the text in some of its columns.
func pdbColumns(f *textFile) func(from, to int) string {
	line := fmt.Sprintf("%-80s", f.line())
	return func(from, to int) string { return strings.TrimSpace(line[from-1 : to]) }
}

func pdbNotes(f *textFile, end ...string) elements {
	all := elements{}
	for !f.isAt(append(end, "MODEL", "ATOM", "HETATM")...) {
		text := pdbColumns(f)
		all = append(all, members{"record": text(1, 6), "text": text(7, 80)})
	}
	return all
}

func pdbAtom(f *textFile) members {
	text := pdbColumns(f)
	number := func(from, to int) any {
		if text(from, to) == "" {
			return nil
		}
		return f.number(text(from, to))
	}
	return members{
		"record": text(1, 6), "serial": number(7, 11), "name": text(13, 16), "alternate": text(17, 17),
		"residue": text(18, 20), "chain": text(22, 22), "sequence": number(23, 26), "insertion": text(27, 27),
		"x": number(31, 38), "y": number(39, 46), "z": number(47, 54),
		"occupancy": number(55, 60), "temperature": number(61, 66),
		"segment": text(73, 76), "element": text(77, 78), "charge": text(79, 80),
		"notes": pdbNotes(f, "END", "CONECT"),
	}
}

func readPDB(f *textFile) members {
	notes := pdbNotes(f)
	var models elements
	for len(f.lines) > 0 {
		model := members{}
		if f.isAt("MODEL") {
			model["number"] = f.numbers(f.words()[1:])
		}
		model["notes"] = pdbNotes(f)
		var atoms elements
		for !f.isAt("END", "CONECT") {
			atoms = append(atoms, pdbAtom(f))
		}
		model["atoms"] = atoms
		model["last_notes"] = pdbNotes(f)
		models = append(models, model)
	}
	return members{"notes": notes, "models": models}
}

// shortTSPLIB is the least that reads TSPLIB's files of coordinates.
const shortTSPLIB = `tsp::Name separators ':'
each entry as entries until 'NODE_COORD_SECTION'
  key value::Rest
chae
'NODE_COORD_SECTION'
each node until 'EOF'
  id::Integer at::Float[]
chae
if next 'EOF'
  'EOF'
fi
`

// dropLiterals takes out the members that only repeat the program's own words.
func dropLiterals(v any) {
	switch v := v.(type) {
	case members:
		for name, member := range v {
			if strings.HasPrefix(name, "literal") {
				delete(v, name)
			}
			dropLiterals(member)
		}
	case elements:
		for _, element := range v {
			dropLiterals(element)
		}
	}
}

// checkTextFile holds a program's values to a reading of the file, and has them written back and read again.
func checkTextFile(t *testing.T, program, path string, read func(*textFile) members) {
	t.Helper()
	clean := func(o outcome) string {
		t.Helper()
		if o.status != statusOK || o.stderr != "" {
			t.Fatalf("%s on %s: status %d\n%s", program, path, o.status, o.stderr)
		}
		return o.stdout
	}
	document := clean(decodeFile(t, path, "-s", program, "-o", "ndjson"))
	var got members
	if err := json.Unmarshal([]byte(document), &got); err != nil {
		t.Fatal(err)
	}
	dropLiterals(got)
	lines := strings.Split(strings.TrimRight(string(readFile(t, path)), "\n"), "\n")
	if want := read(&textFile{t, lines}); !reflect.DeepEqual(got, want) {
		t.Errorf("%s on %s:\n got %v\nwant %v", program, path, got, want)
	}
	written := clean(runBdec(t, []byte(document), "encode", "-s", program))
	if again := clean(runBdec(t, []byte(written), "-s", program, "-o", "ndjson")); again != document {
		t.Errorf("%s on %s, written back:\n got %s\nwant %s", program, path, again, document)
	}
	lintXML(t, clean(runBdec(t, nil, "-s", program, path)))
}

// checkTextFiles takes every file in a directory, by its ending.
func checkTextFiles(t *testing.T, dir string) {
	t.Helper()
	type format struct {
		program string
		read    func(*textFile) members
	}
	tsplib := format{"tsplib", readTSPLIB}
	formats := map[string]format{
		".tsp": tsplib, ".vrp": tsplib, ".tour": tsplib, ".xyz": {"xyz", readXYZ}, ".msh": {"gmsh", readGmsh},
		".asc": {"esri", readESRI}, ".mtx": {"matrixmarket", readMatrixMarket}, ".pdb": {"pdb", readPDB},
	}
	paths, err := filepath.Glob(filepath.Join(dir, "*"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no files in %s: %v", dir, err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			f, ok := formats[filepath.Ext(path)]
			if !ok {
				t.Fatal("no example reads this file")
			}
			checkTextFile(t, example(f.program+".bellows"), path, f.read)
		})
	}
}

func TestBellowsExamplesOnOddFiles(t *testing.T) {
	checkTextFiles(t, filepath.Join(repository, "testdata", "text"))
}

func TestBellowsExamplesOnRealFiles(t *testing.T) {
	checkTextFiles(t, need.Shared(t, "text"))
	short := writeFile(t, t.TempDir(), "short.bellows", []byte(shortTSPLIB))
	for _, name := range []string{"a280", "berlin52", "ulysses16"} {
		checkTextFile(t, short, need.Shared(t, "text/"+name+".tsp"), readCoordinates)
	}
	for _, name := range []string{"gr17", "bayg29"} {
		checkTextFile(t, example("tsplib-matrix.bellows"), need.Shared(t, "text/"+name+".tsp"), readTSPLIBMatrix)
	}
}
