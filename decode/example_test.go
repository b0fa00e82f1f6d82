package decode_test

import (
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"bdec/decode"
	"bdec/decode/input"
	"bdec/emit"
	"bdec/schema"
	"bdec/schema/be"
)

func planReadings() *decode.Plan {
	loader := &schema.Loader{}
	text := `def main { be dec  n8 "sensor"  n16 "level" }`
	unit := be.CompileSource(loader, &schema.Source{Name: "reading.ini", Text: text}, be.Options{})
	if loader.Failed() {
		log.Fatal(loader.String())
	}
	plan, err := decode.NewPlan(unit.Schema, decode.Options{Root: "main", MaxRecord: 1 << 20})
	if err != nil {
		log.Fatal(err)
	}
	return plan
}

// This decodes two whole readings and the start of a third.
func Example() {
	in, err := input.Open(strings.NewReader("\x07\x01\x2c"+"\x08\x00\x05"+"\x09"), input.Options{Decompress: "none"})
	if err != nil {
		log.Fatal(err)
	}
	var faults []decode.Note
	result := planReadings().Decode(decode.Job{
		Input:  in,
		Limit:  decode.Nowhere,
		Output: emit.NDJSON{},
		Writer: os.Stdout,
		Report: func(n decode.Note) { faults = append(faults, n) },
	})
	if result.Err != nil {
		log.Fatal(result.Err)
	}
	for _, n := range faults {
		fmt.Printf("record %d, offset %d: %s\n", n.Record, n.Offset, n.Text)
	}
	// Output:
	// {"sensor":7,"level":300}
	// {"sensor":8,"level":5}
	// record 2, offset 6: level: need 2 bytes, 0 left (reading.ini:1)
}

// A tapeLister is an Output that lists the runs on its tapes.
type tapeLister struct{ w io.Writer }

func (tapeLister) NewEncoder(w io.Writer, _ func(decode.Note)) decode.Encoder { return tapeLister{w} }

func (tapeLister) Flush() error { return nil }

func (l tapeLister) Encode(t *decode.Tape) error {
	var list strings.Builder
	for _, e := range t.Entries {
		if e.Kind != decode.Records {
			continue
		}
		fmt.Fprintf(&list, "%d records in % x\n", e.Count, e.Data)
		for _, leaf := range e.Node.Members[0].Members {
			fmt.Fprintf(&list, "%s: offset %d, size %d\n", leaf.Key, leaf.Offset, leaf.Size)
		}
	}
	_, err := io.WriteString(l.w, list.String())
	return err
}

// Records of a fixed layout take one entry of a tape, however many there are.
func ExampleOutput() {
	in, err := input.Open(strings.NewReader("\x07\x01\x2c"+"\x08\x00\x05"), input.Options{Decompress: "none"})
	if err != nil {
		log.Fatal(err)
	}
	result := planReadings().Decode(decode.Job{
		Input:  in,
		Limit:  decode.Nowhere,
		Output: tapeLister{},
		Writer: os.Stdout,
		Report: func(n decode.Note) { log.Fatal(n.Text) },
	})
	if result.Err != nil {
		log.Fatal(result.Err)
	}
	// Output:
	// 2 records in 07 01 2c 08 00 05
	// sensor: offset 0, size 1
	// level: offset 1, size 2
}
