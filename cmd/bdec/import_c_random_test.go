package main

import (
	"bytes"
	"debug/elf"
	"debug/macho"
	"debug/pe"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"
)

// A randomType is a C type that can make up values of itself.
type randomType struct {
	before, after string // around a declaration's name
	// value returns an initialiser, and the JSON that it should be decoded as.
	value func() (c string, want any)
}

// anything stands for a member of a union that was not the one initialised.
type anything struct{}

// A typeMaker writes random declarations.
type typeMaker struct {
	*rand.Rand
	source     strings.Builder
	made       []randomType
	names      int
	hasUnions  bool
	isForClang bool // which may misplace a bit field that is as wide as its type
}

func (m *typeMaker) name(prefix string) string {
	m.names++
	return prefix + strconv.Itoa(m.names)
}

func (m *typeMaker) integer(name string, width int) randomType {
	return randomType{before: name, value: func() (string, any) {
		spare := 64 - width
		if strings.HasPrefix(name, "unsigned") {
			n := m.Uint64() >> spare
			return fmt.Sprintf("%dull", n), json.Number(strconv.FormatUint(n, 10))
		}
		n := int64(m.Uint64()) >> spare
		return fmt.Sprintf("%dll", n), json.Number(strconv.FormatInt(n, 10))
	}}
}

func (m *typeMaker) anyInteger() (name string, width int) {
	i := m.IntN(4)
	return []string{"signed ", "unsigned "}[m.IntN(2)] + []string{"char", "short", "int", "long long"}[i], 8 << i
}

func (m *typeMaker) enum() randomType {
	tag := m.name("e")
	first := []int{0, -3, 200, -40000}[m.IntN(4)]
	fmt.Fprintf(&m.source, "enum %[1]s { %[1]s_0 = %[2]d, %[1]s_1, %[1]s_2, %[1]s_again = %[1]s_1 };\n", tag, first)
	return randomType{before: "enum " + tag, value: func() (string, any) {
		name := fmt.Sprintf("%s_%d", tag, m.IntN(3))
		return name, name
	}}
}

func (m *typeMaker) scalar() randomType {
	switch m.IntN(10) {
	case 0:
		return randomType{before: []string{"float", "double"}[m.IntN(2)], value: func() (string, any) {
			text := fmt.Sprintf("%d.25", m.IntN(2000)-1000)
			return text, json.Number(text)
		}}
	case 1:
		return randomType{before: "_Bool", value: func() (string, any) {
			n := m.IntN(2)
			return strconv.Itoa(n), n == 1
		}}
	case 2:
		return m.enum()
	case 3:
		size := 1 + m.IntN(9)
		return randomType{before: "char", after: fmt.Sprintf("[%d]", size), value: func() (string, any) {
			text := "abcdefghi"[:m.IntN(size+1)]
			return strconv.Quote(text), text
		}}
	case 4:
		return randomType{before: "void *", value: func() (string, any) {
			text := strconv.Itoa(m.IntN(1 << 15))
			return "(void *)" + text, json.Number(text)
		}}
	case 5:
		return m.integer("long", 32)
	}
	return m.integer(m.anyInteger())
}

func (m *typeMaker) arrayOf(element randomType) randomType {
	count := 1 + m.IntN(3)
	return randomType{before: element.before, after: fmt.Sprintf("[%d]%s", count, element.after), value: func() (string, any) {
		var texts []string
		var values []any
		for range count {
			text, value := element.value()
			texts = append(texts, text)
			values = append(values, value)
		}
		return "{" + strings.Join(texts, ",") + "}", values
	}}
}

func (m *typeMaker) memberType() randomType {
	t := m.scalar()
	if len(m.made) > 0 && m.IntN(8) == 0 {
		t = m.made[m.IntN(min(len(m.made), 10))]
	}
	for m.IntN(5) == 0 {
		t = m.arrayOf(t)
	}
	if m.IntN(8) == 0 {
		name := m.name("t")
		fmt.Fprintf(&m.source, "typedef %s volatile %s%s;\n", t.before, name, t.after)
		return randomType{before: name, value: t.value}
	}
	return t
}

// A randomMembers returns an initialiser, and adds what it should give to an object.
type randomMembers func(want map[string]any) string

func (m *typeMaker) member(depth int) (declaration string, value randomMembers) {
	name := m.name("m")
	var t randomType
	switch choice := m.IntN(12); {
	case choice == 0 && depth < 2:
		text, value := m.aggregate("", depth+1)
		return text + ";", value
	case choice < 5:
		base, most := m.anyInteger()
		if m.isForClang {
			most--
		}
		width := 1 + m.IntN(most)
		t = m.integer(base, width)
		t.after = fmt.Sprintf(":%d", width)
	default:
		t = m.memberType()
	}
	return fmt.Sprintf("%s %s%s;", t.before, name, t.after), func(want map[string]any) string {
		text, value := t.value()
		want[name] = value
		return text
	}
}

func (m *typeMaker) aggregate(tag string, depth int) (text string, value randomMembers) {
	isUnion := m.hasUnions && m.IntN(4) == 0
	text = "struct "
	if isUnion {
		text = "union "
	}
	if m.IntN(3) == 0 {
		text += "__attribute__((packed)) "
	}
	text += tag + " {"
	var members []randomMembers
	for range 1 + m.IntN(7) {
		declaration, member := m.member(depth)
		text += " " + declaration
		members = append(members, member)
		if m.IntN(8) == 0 {
			text += fmt.Sprintf(" int :%d;", m.IntN(12))
		}
	}
	return text + " }", func(want map[string]any) string {
		var texts []string
		for i, member := range members {
			own := map[string]any{}
			text := member(own)
			if isUnion && i > 0 {
				for name := range own {
					own[name] = anything{}
				}
			} else {
				texts = append(texts, text)
			}
			maps.Copy(want, own)
		}
		return "{" + strings.Join(texts, ",") + "}"
	}
}

// randomProgram returns C whose only data is two of `struct all`, and the records that those are.
func (m *typeMaker) randomProgram() (source string, want []any) {
	const types = 60
	for range types {
		tag := m.name("s")
		text, members := m.aggregate(tag, 0)
		fmt.Fprintf(&m.source, "%s;\n", text)
		m.made = append(m.made, randomType{before: strings.Fields(text)[0] + " " + tag, value: func() (string, any) {
			object := map[string]any{}
			return members(object), object
		}})
	}
	m.source.WriteString("struct all {\n")
	for i, t := range m.made {
		fmt.Fprintf(&m.source, "%s v%d;\n", t.before, i)
	}
	m.source.WriteString("} data[] = {\n")
	for range 2 {
		record := map[string]any{}
		m.source.WriteString("{\n")
		for i, t := range m.made {
			text, value := t.value()
			record["v"+strconv.Itoa(i)] = value
			m.source.WriteString(text + ",\n")
		}
		m.source.WriteString("},\n")
		want = append(want, record)
	}
	return m.source.String() + "};\n", want
}

// firstDifference returns the path of one, or "".
func firstDifference(path string, got, want any) string {
	switch want := want.(type) {
	case anything:
		if got != nil {
			return ""
		}
	case map[string]any:
		if object, _ := got.(map[string]any); len(object) == len(want) {
			for key := range want {
				if difference := firstDifference(path+"."+key, object[key], want[key]); difference != "" {
					return difference
				}
			}
			return ""
		}
	case []any:
		if array, _ := got.([]any); len(array) == len(want) {
			for i := range want {
				if difference := firstDifference(fmt.Sprintf("%s[%d]", path, i), array[i], want[i]); difference != "" {
					return difference
				}
			}
			return ""
		}
	}
	if reflect.DeepEqual(got, want) {
		return ""
	}
	return fmt.Sprintf("%s is %.200s, want %.200s", path, fmt.Sprint(got), fmt.Sprint(want))
}

// dataSection returns the initialised data of an object.
func dataSection(t *testing.T, path string) (data []byte) {
	t.Helper()
	r := bytes.NewReader(readFile(t, path))
	var err error
	if f, notELF := elf.NewFile(r); notELF == nil {
		data, err = f.Section(".data").Data()
		symbols, _ := f.Symbols()
		for _, s := range symbols {
			if s.Name == "data" {
				data = data[:s.Size] // some assemblers pad the section
			}
		}
	} else if f, notMachO := macho.NewFile(r); notMachO == nil {
		data, err = f.Section("__data").Data()
	} else if f, notPE := pe.NewFile(r); notPE == nil {
		data, err = f.Section(".data").Data()
	}
	if err != nil || data == nil {
		t.Fatalf("%s has no data: %v", path, err)
	}
	return data
}

func TestRandomStructsGiveTheValuesThatTheCompilerStored(t *testing.T) {
	for seed, command := range []string{
		"gcc -gdwarf-5", "gcc -gdwarf-4 -gz", "gcc -gdwarf-2 -gstrict-dwarf -fshort-enums", "gcc -gdwarf-5 -gdwarf64 -fpack-struct=2",
		"gcc -m32 -gdwarf-5", "gcc -m32 -gdwarf-3 -gz=zlib-gnu",
		"s390x-linux-gnu-gcc -gdwarf-5", "s390x-linux-gnu-gcc -gdwarf-2", "s390x-linux-gnu-gcc -m31 -gdwarf-4",
		"clang --target=riscv32 -gdwarf-5", "clang --target=mips64el -gdwarf-4",
		"clang --target=arm64-apple-macos -gdwarf-5", "clang --target=x86_64-windows-msvc -gdwarf",
		"clang --target=powerpc-linux -gdwarf-5", "clang --target=aarch64_be-linux -gdwarf-5 -gdwarf64",
	} {
		t.Run(command, func(t *testing.T) {
			t.Parallel()
			m := &typeMaker{Rand: rand.New(rand.NewPCG(uint64(seed), 1)), hasUnions: seed%2 == 0}
			m.isForClang = strings.HasPrefix(command, "clang")
			source, want := m.randomProgram()
			dir := t.TempDir()
			object := filepath.Join(dir, "all.o")
			words := strings.Fields(command)
			runPeer(t, nil, words[0], append(words[1:], "-w", "-c", writeFile(t, dir, "all.c", []byte(source)), "-o", object)...)
			data := dataSection(t, object)

			o := runBdec(t, data, "-s", object, "--root", "all")
			if o.status != statusOK || o.stderr != "" {
				t.Fatalf("status %d\n%s", o.status, o.stderr)
			}
			decoder := json.NewDecoder(strings.NewReader("[" + strings.Replace(o.stdout, "\n", ",", 1) + "]"))
			decoder.UseNumber()
			var got any
			if err := decoder.Decode(&got); err != nil {
				t.Fatal(err)
			}
			if difference := firstDifference("", got, want); difference != "" {
				t.Error(difference)
			}

			saved := writeFile(t, dir, "all.ini", []byte(runBdec(t, nil, "import", object, "--root", "all").stdout))
			if again := runBdec(t, data, "-s", saved); again != o {
				t.Errorf("the saved translation gives other records: %s", again.stderr)
			}
			if m.hasUnions {
				return // a text or a truth value does not give back all the bytes of the member that was set
			}
			if encoded := runBdec(t, []byte(o.stdout), "encode", "-s", object, "--root", "all"); encoded != (outcome{stdout: string(data)}) {
				t.Errorf("encode does not give the compiler's bytes: %s", encoded.stderr)
			}
		})
	}
}
